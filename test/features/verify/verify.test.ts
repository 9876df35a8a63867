import { afterAll, expect, test } from "vitest";
import { verifyTool } from "../../../src/features/verify/index.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { startFeed } from "../../helpers/feed.js";
import { miscount, published, SOURCE, TESTS, testedRepository, words, wordsTests } from "../../helpers/library.js";
import { useTool } from "../../helpers/tools.js";

const feed = await startFeed(published(["1.0.0", "1.3.0"]));
const settings = { ...readSettings(), home: feed.home };
const toolchain = new Toolchain(settings);
afterAll(() => toolchain.close().finally(feed.close));

const acme = testedRepository();
const verify = (ref, body = miscount()) =>
  useTool("verify", { title: "Count is off", body }, { repo: acme.folder, ref }, { toolchain, settings });
const sides = ({ tests }) =>
  Object.fromEntries(tests.map(({ name, base, head }) => [name.split(".").at(-1), `${base} ${head}`]));
const conclusions = (evidence) =>
  [false, true].map((gate) => verifyTool.onPull.check(evidence, { verify: { gate } }).conclusion);

test("a fix is proved, and a test that needs new API or takes the process down hides no other", async () => {
  acme.commit({ [SOURCE]: words(true, "public static int Depth(int n) => Depth(n) + 1;") });
  acme.branch("fix", {
    [SOURCE]: words(false, "public static int Depth(int n) => n; public static int Zero => 0;"),
    [TESTS]: wordsTests(`
    [Theory(DisplayName = "counts words"), InlineData("a b", 2)]
    public void Counts(string text, int count) => Assert.Equal(count, Words.Count(text));
    [Fact] public void EitherWay() => Assert.True(Words.Count("a") > 0);
    [Fact] public void Overflows() => Assert.Equal(1, Words.Depth(1));
    static int Helper() => Words.Zero;
    [Fact] public void NewApi() => Assert.Equal(0, Helper());`),
  });
  const evidence = await verify("fix");
  expect(evidence).toMatchObject({
    verdict: "fixed",
    base: { standing: "bad", output: "3\n" },
    head: { standing: "good" },
  });
  expect(sides(evidence)).toEqual({
    Counts: "failed passed",
    EitherWay: "passed passed",
    Overflows: "failed passed",
    NewApi: "does-not-build passed",
  });
  expect(evidence.comment).toMatch(
    /it fails on the base and passes here.*2 of 4 new tests fail without the change.*`WordsTests.EitherWay` passes either way/s,
  );
  expect(conclusions(evidence)).toEqual(["neutral", "success"]);
});

test("a push goes on from the one before it, and runs the base again only where the tests changed", async () => {
  const counts = '[Fact] public void Counts() => Assert.Equal(2, Words.Count("a b"));';
  async function push(name, files, from) {
    acme.branch(name, files, from);
    const lines = [];
    const overrides = { toolchain, settings, progress: (line) => lines.push(line) };
    const evidence = await useTool("verify", {}, { repo: acme.folder, ref: name }, overrides);
    return { ...sides(evidence), ranBase: lines.some((line) => line.endsWith("without the change")) };
  }
  expect(await push("first", { [TESTS]: wordsTests(counts) })).toEqual({ Counts: "failed failed", ranBase: true });
  expect(await push("second", { [SOURCE]: words(false) }, "first")).toEqual({
    Counts: "failed passed",
    ranBase: false,
  });
  expect(await push("third", { [TESTS]: wordsTests(counts.replace("2", "3")) }, "second")).toEqual({
    Counts: "passed failed",
    ranBase: true,
  });
  // The same tests as in the first push, which is no ancestor of this one.
  expect(await push("forced", { [TESTS]: wordsTests(counts), [SOURCE]: words(false) })).toEqual({
    Counts: "failed passed",
    ranBase: true,
  });
});

test("a change that does not fix it fails a gate, and a test that fails once is run again", async () => {
  acme.branch("wrong", {
    [TESTS]: wordsTests(`
    [Fact] public void Counts() => Assert.Equal(2, Words.Count("a b"));
    [Fact] public void Flaky() => Assert.False(System.Threading.SpinWait.SpinUntil(() => Other.Ran, 5000));
}
public class Other { public static bool Ran; [Fact] public void Runs() => Ran = true;`),
  });
  const evidence = await verify("wrong");
  expect([evidence.verdict, sides(evidence).Counts, ...conclusions(evidence)]).toEqual([
    "not-fixed",
    "failed failed",
    "neutral",
    "failure",
  ]);
  expect(evidence.tests.find(({ name }) => name.endsWith("Flaky"))).toMatchObject({ head: "passed", flaky: true });
});

test("a repro that the base does not fail proves nothing", async () => {
  acme.branch("docs", { "README.md": "More." });
  const evidence = await verify("docs", miscount("1.3.0", 'Console.WriteLine(Words.Count("a"));'));
  expect([evidence.verdict, evidence.tests, evidence.comment]).toEqual([
    "inconclusive",
    [],
    expect.stringContaining("does not fail on the base"),
  ]);
});
