import { statSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { openDatabase } from "../../src/store/database.js";
import { JobStore } from "../../src/store/jobs.js";
import { MIGRATIONS } from "../../src/store/migrations.js";
import { folderWith } from "../helpers/folders.js";

test("only its owner can read the database", () => {
  const folder = folderWith();
  openDatabase(folder).close();
  expect(statSync(`${folder}/reprobot.db`).mode & 0o077).toBe(0);
});

test("a database of each earlier format opens with its jobs", () => {
  for (let version = 1; version < MIGRATIONS.length; version++) {
    const folder = folderWith();
    const old = new Sqlite(`${folder}/reprobot.db`).exec(MIGRATIONS.slice(0, version).join(""));
    old.pragma(`user_version = ${version}`);
    new JobStore(old).add([
      { key: "a", lane: "a", kind: "test", pool: "quick", repositoryId: 1, payload: { kept: true } },
    ]);
    old.close();
    const database = openDatabase(folder);
    expect([database.pragma("user_version", { simple: true }), new JobStore(database).claim("quick").payload]).toEqual([
      MIGRATIONS.length,
      { kept: true },
    ]);
  }
});

test("a database from a later release is refused, not changed", () => {
  const folder = folderWith();
  const database = openDatabase(folder);
  database.pragma("user_version = 999");
  expect(() => openDatabase(folder)).toThrow("format 999");
  expect(database.pragma("user_version", { simple: true })).toBe(999);
});
