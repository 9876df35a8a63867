import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cli } from "../../helpers/cli.js";
import { gitRepository, projectFile } from "../../helpers/git.js";
import { bugForm, csharp } from "../../helpers/reports.js";
import { bisectIn, resultsOf, settings } from "./fixtures.js";

const WORDS = "src/Acme.Text/Words.cs";
const SPLITTER = "src/Acme.Text/Splitter.cs";
const splitter = ({
  split = "text.Split(' ', System.StringSplitOptions.RemoveEmptyEntries)",
  unused = 1,
} = {}) => `namespace Acme.Text;

static class Splitter
{
    public static string[] Parts(string text) => ${split};
${"\n".repeat(10)}
    public static int Unused() => ${unused};
}
`;
const words = (check = "") => `namespace Acme.Text;

public static class Words
{
    public static int Count(string text)
    {
        ${check}
        return Splitter.Parts(text).Length;
    }
}
`;

// The same few builds serve every test, through the cache.
const repository = gitRepository({
  "src/Acme.Text/Acme.Text.csproj": projectFile(),
  "src/Acme.Other/Acme.Other.csproj": projectFile(),
  "test/Acme.Tests/Acme.Tests.csproj": projectFile(),
  [WORDS]: words(),
  [SPLITTER]: splitter(),
});
const start = repository.first;
const throwing = repository.commit({ [WORDS]: words('throw new System.NotSupportedException("Later");') });
const broken = repository.commit({ [WORDS]: words("Missing();") });
repository.commit({ [WORDS]: words() });
repository.commit({ "README.md": "Words." });
const parent = repository.commit({ "test/Acme.Tests/Tests.cs": "class Tests { }" });
const change = { [SPLITTER]: splitter({ split: "text.Split(' ')", unused: 2 }) };
const culprit = repository.branch("split", change);
repository.commit({ "docs/a.txt": "More." });
repository.git("merge", "--no-ff", "split", "-m", "Merge pull request #12 from someone/split");
const merge = repository.git("rev-parse", "HEAD");
const fix = repository.commit({ [SPLITTER]: splitter() }, "Drop empty words again (#15)");
repository.git("tag", "v1.0.0", start);
repository.git("tag", "v1.1.0", merge);

const CODE = 'Console.WriteLine(Words.Count("a  b"));';
const BUG = bugForm({ code: CODE, expected: "`2`", actual: "`3`", regression: "It works in 1.0.0, and not in 1.1.0." });

test("a break is followed from the report's versions into a merged branch, and the work tree is left alone", async () => {
  writeFileSync(`${repository.folder}/${WORDS}`, "Unsaved work");
  const found = await bisectIn(repository, BUG);
  expect(found).toMatchObject({ status: "found", change: "break", culprit, range: [culprit] });
  expect(found.ends).toMatchObject({ older: start, newer: merge });
  expect(found.confirmation.parent).toBe(parent);
  expect(found.steps.slice(0, 2).map(({ result }) => result)).toEqual(["good", "bad"]);
  expect(found.diff).toMatchObject([{ path: SPLITTER, members: ["Splitter.Parts"] }]);
  expect(found.diff[0].text).not.toContain("Unused");
  expect(found.comment).toContain(`**Broken by ${culprit.slice(0, 10)} (#12):**`);
  expect(repository.git("status", "--short")).toBe(`M ${WORDS}`);
  expect(repository.git("worktree", "list").split("\n")).toHaveLength(1);
  repository.git("checkout", WORDS);
});

test("a fix is found too, and commits with the same inputs share a build", async () => {
  const later = repository.commit({ "README.md": "Fixed." });
  const found = await bisectIn(repository, BUG, { bad: "v1.1.0", good: later });
  expect(found).toMatchObject({ change: "fix", culprit: fix, builds: { made: 0 } });
  expect(found.comment).toContain(`**Fixed by ${fix.slice(0, 10)} (#15):** \`Drop empty words again\``);
});

test("the CLI shows its progress on standard error, and prints the evidence alone", async () => {
  const args = ["bisect", "-", "--repo", repository.folder, "--bad", merge, "--good", fix, "--json"];
  const { code, stdout, stderr } = await cli(args, { input: BUG, env: { REPROBOT_HOME: settings.home } });
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 0, culprit: fix });
  expect(stderr).toMatch(/Checking both ends of 1 commit\n\w+ is bad: it prints `3`\n[\s\S]*Confirming/);
});

test("commits that do not build or fail differently are skipped, and leave a range", async () => {
  const hidden = repository.branch("hidden", { ...change, [WORDS]: words() }, broken);
  const found = await bisectIn(repository, BUG, { good: start, bad: hidden });
  expect(found).toMatchObject({ status: "narrowed", culprit: null, range: [throwing, broken, hidden] });
  expect(resultsOf(found)).toEqual({ [start]: "good", [throwing]: "skip", [broken]: "skip", [hidden]: "bad" });
  expect(found.comment).toMatch(/NotSupportedException[\s\S]*CS0103/);
  expect(found.candidates[0]).toMatchObject({ commit: hidden, reason: expect.stringContaining("Splitter.Parts") });
});

test("ends that do not differ, or of which one fails in another way, name no commit", async () => {
  const same = await bisectIn(repository, BUG, { good: parent, bad: fix });
  expect(same).toMatchObject({ status: "no-change", culprit: null, reason: "At both ends it prints `2`." });
  const other = await bisectIn(repository, BUG, { good: throwing, bad: merge });
  expect(other).toMatchObject({ status: "inconclusive", culprit: null });
  expect(other.reason).toContain("fails in another way");
});

test("bare code is followed by its output, and each run out of time goes on from the last", async () => {
  const report = { title: "", body: "", code: CODE };
  const runs = [];
  do runs.push(await bisectIn(repository, report, { good: `${fix}~2`, bad: merge, maxMinutes: 1e-9 }));
  while (runs.at(-1).status === "out-of-time" && runs.length < 20);
  expect(runs[0]).toMatchObject({ status: "out-of-time", culprit: null, candidates: [{ commit: merge }] });
  expect(runs.at(-1)).toMatchObject({ status: "found", culprit });
});

test("a benchmark's change is found and confirmed against the parent", async () => {
  const benchmark = csharp(`public class Counting
{
    readonly string text = "a" + new string(' ', 200) + "b";

    // The two builds count 2 and 201 words, so the times are too far apart for any noise to matter.
    [Benchmark]
    public void Count() => Thread.SpinWait(100 * Words.Count(text));
}`);
  const found = await bisectIn(repository, benchmark, { good: parent, bad: culprit });
  expect(found).toMatchObject({ status: "found", change: "slowdown", culprit, builds: { made: 0 } });
  expect(found.confirmation.ratio.low).toBeGreaterThan(2);
  expect(found.diff).toMatchObject([{ members: ["Splitter.Parts"] }]);
});
