import { expect, test } from "vitest";
import { openDatabase } from "../../../src/platform/store/database.js";
import { GroupCommit } from "../../../src/platform/store/group-commit.js";
import { folderWith } from "../../helpers/folders.js";

function marks() {
  const folder = folderWith();
  const database = openDatabase(folder);
  return {
    database,
    commits: new GroupCommit(database),
    set: (name) => database.prepare("INSERT INTO marks VALUES (?, 1)").run(name),
    stored: () => openDatabase(folder).prepare("SELECT name FROM marks ORDER BY rowid").pluck().all(),
  };
}
const outcomes = async (writes) => (await Promise.allSettled(writes)).map(({ status }) => status);

test("a write that fails is undone, and those around it are stored in order", async () => {
  const { commits, set, stored } = marks();
  const writes = [() => set("b"), () => [set("half"), set("b")], () => set("a")].map((write) => commits.add(write));
  expect(await outcomes(writes)).toEqual(["fulfilled", "rejected", "fulfilled"]);
  expect(stored()).toEqual(["b", "a"]);
});

test("on a full disk, no write is said to be stored that is not", async () => {
  const { database, commits, set, stored } = marks();
  database.pragma(`max_page_count = ${database.pragma("page_count", { simple: true })}`);
  const names = ["a", "x".repeat(100_000), "b"];
  const said = await outcomes(names.map((name) => commits.add(() => set(name))));
  expect(said[1]).toBe("rejected");
  expect(stored()).toEqual(names.filter((_, at) => said[at] === "fulfilled"));
});
