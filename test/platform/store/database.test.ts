import { statSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { openDatabase } from "../../../src/platform/store/database.js";
import { JobStore } from "../../../src/platform/store/jobs.js";
import { MIGRATIONS } from "../../../src/platform/store/migrations.js";
import { cli } from "../../helpers/cli.js";
import { folderWith } from "../../helpers/folders.js";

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
    old.exec(`INSERT INTO jobs (key, kind, pool, lane, revision, priority, repository_id, payload, created_at, updated_at)
      VALUES ('a', 'test', 'quick', 'a', '', 0, 1, '{"kept":true}', 0, 0)`);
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

test("a backup is whole and private, though the store is being written, and replaces no file", async () => {
  const [home, elsewhere] = [folderWith(), folderWith()];
  const store = new JobStore(openDatabase(home));
  let count = 0;
  const pair = () =>
    [1, 2].map(() => ({
      key: `${count++}`,
      lane: "",
      kind: "",
      pool: "quick",
      repositoryId: 1,
      payload: "x".repeat(9999),
    }));
  store.add(pair());
  const writing = setInterval(() => store.add(pair()), 1);
  const backUp = () => cli(["backup", `${elsewhere}/reprobot.db`], { env: { REPROBOT_HOME: home } });
  expect(await backUp().finally(() => clearInterval(writing))).toMatchObject({ code: 0 });
  expect(await backUp()).toMatchObject({ code: 2, stderr: expect.stringContaining("exists already") });
  expect(statSync(`${elsewhere}/reprobot.db`).mode & 0o077).toBe(0);
  const copy = openDatabase(elsewhere);
  const kept = new JobStore(copy).recent(count).length;
  expect([copy.pragma("integrity_check", { simple: true }), kept > 0, kept % 2]).toEqual(["ok", true, 0]);
});
