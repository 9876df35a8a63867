import { afterAll, expect, test } from "vitest";
import { findEnds } from "../../../src/features/bisect/ends.js";
import { pullOf } from "../../../src/features/bisect/history.js";
import { Repository } from "../../../src/platform/git/repository.js";
import { gitRepository } from "../../helpers/git.js";

const git = gitRepository({ "a.txt": "0" });
const [nine, middle, ten, tip] = [1, 2, 3, 4].map((at) => git.commit({ "a.txt": `${at}` }));
const patches = [
  git.branch("release/9.0", { "b.txt": "9" }, nine),
  git.branch("next", { "b.txt": "9.1" }, "release/9.0"),
];
git.branch("release/10.0", { "b.txt": "10" }, ten);
const tags = { "v9.0.0": patches[0], "v9.0.1": patches[1], "1.2.0": git.first, "v1.10.0": middle };
for (const [name, commit] of Object.entries(tags)) git.git("tag", name, commit);
const repository = await Repository.open(git.folder);
afterAll(() => repository.close());

async function spans(body, given = {}, more = {}) {
  return (await findEnds({ title: "", body }, given, { repository, trunk: "main", isRuntime: true, ...more })).spans;
}

test.each([
  ["It works on .NET 9. It throws on .NET 10.", { older: nine, newer: ten, bad: "newer" }],
  ["It works on .NET 9 and throws on .NET 10.", { older: nine, newer: ten }],
  ["It throws on .NET 10.", { older: nine, newer: ten, bad: "newer" }],
  ["It is slower on .NET 10 than on .NET 9.", { older: nine, newer: ten }],
  ["It throws on .NET 9. It works on .NET 10.", { older: nine, newer: ten, bad: "older" }],
  ["It works on .NET 9.0.0 and throws on .NET 9.0.1.", { older: patches[0], newer: patches[1] }],
  ["It throws on .NET 9.", { older: nine, newer: tip, bad: "older" }],
  ["It works on .NET 10 and throws on .NET 11.", { older: ten, newer: tip }],
  [`See https://github.com/a/b/compare/${middle.slice(0, 9)}...${ten} and deadbeef.`, { older: middle, newer: ten }],
])("the ends of %j", async (body, span) => {
  expect(await spans(body)).toMatchObject([span]);
});

test("a library's versions are its tags, and a version of .NET is none of them", async () => {
  const body = "Broken in v1.10.0 on .NET 9.0.1, and fine in 1.2.";
  expect(await spans(body, {}, { isRuntime: false })).toMatchObject([{ older: git.first, newer: middle }]);
});

test("what is given wins, a release may be given by its number, and a pull request has its own ends", async () => {
  const body = "It works on .NET 9 and throws on .NET 10.";
  expect(await spans(body, { good: middle })).toMatchObject([{ older: middle, newer: ten }]);
  expect(await spans(body, { good: "10", bad: "HEAD" })).toMatchObject([{ older: ten, newer: tip }]);
  expect(await spans(body, {}, { pull: { base: tip, head: patches[1] } })).toMatchObject([
    { older: nine, newer: patches[1] },
  ]);
});

test("ends on two branches are searched from where those part", async () => {
  expect(await spans("", { good: "v9.0.1", bad: "main" })).toEqual([
    { older: nine, newer: tip, bad: "newer" },
    { older: nine, newer: patches[1], bad: "older" },
  ]);
});

test.each([
  [{}, "names no versions or commits"],
  [{ good: "main", bad: "HEAD" }, "commit are the same"],
  [{ good: "--output=x" }, "no branch, tag or commit"],
])("%j is refused", async (given, message) => {
  await expect(spans("It is broken.", given)).rejects.toThrow(message);
});

test.each([
  ["Merge pull request #12 from a/b", 12],
  ['Revert "Speed up (#7)" (#9)', 9],
  ["Merged PR 44: Speed up", 44],
  ["Fix #3", null],
])("the pull request of %j", (subject, pull) => {
  expect(pullOf({ subject })).toBe(pull);
});
