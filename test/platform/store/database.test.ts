import { readFileSync, statSync, writeFileSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { checkDatabase, openDatabase } from "../../../src/platform/store/database.js";
import { JobStore } from "../../../src/platform/store/jobs.js";
import { MIGRATIONS } from "../../../src/platform/store/migrations.js";
import { removeFinished } from "../../../src/platform/store/retention.js";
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

test("retention spares the jobs of an earlier release, and `prune` removes those once it is told to", async () => {
  const home = folderWith();
  const old = new Sqlite(`${home}/reprobot.db`).exec(MIGRATIONS.slice(0, 3).join(""));
  old.pragma("user_version = 3");
  old
    .exec(`INSERT INTO jobs (key, kind, pool, lane, revision, priority, repository_id, payload, state, created_at, updated_at)
    VALUES ('earlier', 'test', 'quick', 'a', '', 0, 1, '{}', 'done', 0, 0)`)
    .close();
  const database = openDatabase(home);
  const jobs = new JobStore(database);
  jobs.add(
    ["finished", "waiting"].map((key) => ({
      key,
      lane: key,
      kind: "test",
      pool: "quick",
      repositoryId: 1,
      payload: {},
    })),
  );
  jobs.finish(jobs.claim("quick").id, "done", "");
  const keys = () => jobs.recent(9).map(({ key }) => key);
  await removeFinished(database, Date.now() + 1);
  expect(keys()).toEqual(["waiting", "earlier"]);

  const prune = (...flags) => cli(["prune", ...flags], { env: { REPROBOT_HOME: home } });
  expect([(await prune()).stdout, keys()]).toEqual([
    expect.stringMatching(/^1 job finished.*test: 1,.*Nothing was removed/s),
    ["waiting", "earlier"],
  ]);
  expect([JSON.parse((await prune("--yes", "--json")).stdout).removed, keys()]).toEqual([1, ["waiting"]]);
});

test("a damaged store is named, whether its first page or a later one is hit", () => {
  const home = folderWith();
  openDatabase(home).close();
  const whole = readFileSync(`${home}/reprobot.db`);
  expect(checkDatabase(home)).toContain(`format ${MIGRATIONS.length}`);
  writeFileSync(`${home}/reprobot.db`, Buffer.from(whole).fill(7, 4096, 8192));
  expect(() => checkDatabase(home)).toThrow("is damaged");
  writeFileSync(`${home}/reprobot.db`, whole.fill(7));
  for (const open of [checkDatabase, openDatabase]) expect(() => open(home)).toThrow("is damaged");
});
