import { expect, onTestFinished, test } from "vitest";
import { IssueHistoryCache } from "../../src/jobs/issue-history-cache.js";
import { openDatabase } from "../../src/platform/store/database.js";
import { folderWith } from "../helpers/folders.js";
import { toolchain } from "../helpers/toolchain.js";

const issue = (updatedAt) => ({
  number: 1,
  title: `Title ${updatedAt}`,
  body: "",
  labels: [],
  open: true,
  createdAt: 0,
  updatedAt,
});

function newCache() {
  const database = openDatabase(folderWith());
  onTestFinished(() => database.close());
  const cache = new IssueHistoryCache(database, toolchain, [], console);
  const historyOf = async (repositoryId) => (await cache.knowledge({ repositoryId, owner: "a", repo: "b" })).history;
  return { cache, historyOf };
}

test("of many small histories only those used last stay in memory, and the others come back whole", async () => {
  const { cache, historyOf } = newCache();
  cache.save(1, [issue(1)]);
  const [first, busy] = [await historyOf(1), await historyOf(2)];
  for (let id = 3; id < 40; id++) {
    await historyOf(id);
    expect(await historyOf(2)).toBe(busy);
  }
  const again = await historyOf(1);
  expect(again).not.toBe(first);
  expect(again.entry(1).title).toBe("Title 1");
});

test("edits do not grow the index for ever", async () => {
  const { cache, historyOf } = newCache();
  await historyOf(1);
  for (let edit = 1; edit <= 600; edit++) cache.save(1, [issue(edit)]);
  const history = await historyOf(1);
  expect(history.gaps).toBeLessThan(500);
  expect(history.entry(1).title).toBe("Title 600");
});
