import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { openDatabase } from "../../src/store/database.js";
import { folderWith } from "../helpers/folders.js";

test("only its owner can read the database", () => {
  const folder = folderWith();
  openDatabase(folder).close();
  expect(statSync(`${folder}/reprobot.db`).mode & 0o077).toBe(0);
});

test("a database from a later release is refused, not changed", () => {
  const folder = folderWith();
  const database = openDatabase(folder);
  database.pragma("user_version = 999");
  expect(() => openDatabase(folder)).toThrow("format 999");
  expect(database.pragma("user_version", { simple: true })).toBe(999);
});
