// Real processes. What ran is shown by the bytes that it allocates, which no load on the machine changes.
import { afterAll, expect, test, vi } from "vitest";
import { chooseCases, listCases } from "../../../src/features/perf/measure/cases.js";
import { BenchmarkProcess, withProcesses } from "../../../src/features/perf/measure/process.js";
import { takeSample } from "../../../src/features/perf/measure/sample.js";
import { perfPage } from "../../../src/features/perf/page.js";
import { perf } from "../../../src/features/perf/perf.js";
import { prepareBenchmark } from "../../../src/features/perf/prepare.js";
import { toMarkdown } from "../../../src/platform/page/markdown.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { freshHome } from "../../helpers/folders.js";
import { gitRepository } from "../../helpers/git.js";
import { bugForm, csharp, SUM_OVERFLOW } from "../../helpers/reports.js";
import { buildOf } from "../../platform/runtimes/builds.js";
import { autofilerIssue, BASELINE } from "./fixtures.js";

const MICRO = "src/benchmarks/micro";
const suite = gitRepository({
  [`${MICRO}/Categories.cs`]:
    'namespace Micro { public static class Categories { public const string Text = "Text"; } }',
  [`${MICRO}/libraries/Acme/Perf.Buffers.cs`]: `using BenchmarkDotNet.Attributes;
using Harness;
using Micro;
namespace Acme.Tests
{
    [BenchmarkCategory(Categories.Text)]
    public class Perf_Buffers
    {
        int unit;
        [Params(1, 2)] public int Count;
        [GlobalSetup] public void Read() => unit = int.Parse(System.IO.File.ReadAllText("libraries/Acme/unit.txt"));
        [Benchmark] public byte[] Make() => Values.Bytes(Count * unit);
        [Benchmark] public object Future() => System.IO.Path.NotYetThere();
    }
}`,
  [`${MICRO}/libraries/Acme/unit.txt`]: "400",
  [`${MICRO}/libraries/Other/Broken.cs`]: "namespace Other { public class Broken : Missing { } }",
  "src/harness/BenchmarkDotNet.Extensions/Values.cs":
    "namespace Harness { public static class Values { public static byte[] Bytes(int count) => new byte[count]; } }",
});

const settings = { ...readSettings(), home: freshHome(), performanceRepo: suite.folder };
const toolchain = new Toolchain({ ...settings, local: true });
afterAll(() => toolchain.close());
const context = { toolchain, settings, allowedPackages: settings.allowedPackages, progress() {} };
const [runtime] = await toolchain.catalogue.resolve(["8"], context.progress);
const side = { label: "8", runtime };
const slow = (code) => ({ title: "This is slow", body: csharp(code) });
// An array of bytes has a header of this size.
const HEADER = 24;

/** The cases that would be measured, and one process of the first. */
async function tryOut(report) {
  const { benchmark, reason } = await prepareBenchmark(report, side, context);
  expect(reason).toBeUndefined();
  return withProcesses(benchmark, [side], context, async ([rig]) => {
    const cases = chooseCases(await listCases(rig), benchmark);
    return { ...benchmark, cases, ...(await takeSample(rig, cases[0], (spec) => toolchain.pool.run(spec))) };
  });
}

test("a class is opened up, loses its jobs, and gains its usings", async () => {
  const found = await tryOut(
    slow(`[SimpleJob(RuntimeMoniker.Net48), MemoryDiagnoser]
sealed class Copies
{
    List<byte> source;
    [GlobalSetup] void Fill() => source = Enumerable.Repeat((byte)1, 800).ToList();
    [Benchmark] byte[] Copy() => source.ToArray();
}`),
  );
  expect(found).toMatchObject({ origin: "class", cases: ["Copies.Copy"], bytes: 800 + HEADER });
  expect(found.repairs.join()).toMatch(/public.*jobs/);
});

test("of a Stopwatch loop, one round is measured and the code before it is not", async () => {
  const found = await tryOut(
    slow(`var source = new byte[160].ToList();
var watch = Stopwatch.StartNew();
for (int i = 0; i < 1_000_000; i++) source.ToArray();
Console.WriteLine(watch.Elapsed);`),
  );
  expect(found).toMatchObject({ origin: "stopwatch", cases: ["Timed.ToArray"], bytes: 160 + HEADER });
});

test("of bare statements, the declarations are the set-up", async () => {
  const found = await tryOut(slow("var source = new byte[240].ToList();\nvar copy = source.ToArray();"));
  expect(found).toMatchObject({ origin: "statements", bytes: 240 + HEADER });
});

test("a task that is only awaited is timed from its start, and a program that weighs the heap is not timed", async () => {
  const make = "async Task<byte[]> Make() => new byte[4000];";
  const found = await tryOut(slow(`var task = Make();\nawait task;\n${make}`));
  expect(found.bytes).toBeGreaterThan(4000);
  const weighing = slow(
    "var kept = new byte[9].ToList();\nConsole.WriteLine(GC.GetTotalMemory(true));\nkept.ToArray();",
  );
  expect(await perf(weighing, { runtimes: ["8", "9"] }, context)).toMatchObject({
    verdict: "inconclusive",
    benchmarks: [],
  });
});

test("a filter leads to its class, helpers and data in the suite, and to the reported case", async () => {
  const found = await tryOut(autofilerIssue({ "Acme.Tests.Perf_Buffers": [["Make", "(Count: 2)", 1.3]] }));
  expect(found).toMatchObject({
    origin: "suite",
    cases: ["Acme.Tests.Perf_Buffers.Make(Count: 2)"],
    bytes: 800 + HEADER,
  });
  expect(Object.keys(found.workload.helpers).toSorted()).toEqual(["Categories.cs", "Values.cs"]);
  expect(found.repairs.join()).toMatch(/Dropped .*`Future`/);
});

test("the suite is fetched again for a class that it gained, and says what it lacks", async () => {
  const report = autofilerIssue({ "Acme.Late": [["Run", "", 2]] });
  expect((await prepareBenchmark(report, side, context)).reason).toMatch(/no class for `Acme.Late\*`/);
  suite.commit({
    [`${MICRO}/Late.cs`]:
      "namespace Acme { public class Late { [BenchmarkDotNet.Attributes.Benchmark] public int Run() => 1; } }",
  });
  expect((await prepareBenchmark(report, side, context)).status).toBe("ready");
  const lost = { ...context, settings: { ...settings, performanceRepo: `${suite.folder}/gone` } };
  expect((await prepareBenchmark(report, side, lost)).reason).toMatch(/REPROBOT_PERFORMANCE_REPO/);
});

test("without a run, an autofiler issue is only read", async () => {
  const evidence = await perf(autofilerIssue({ "Acme.Nowhere": [["Run", "", 1.6]] }), { run: false }, context);
  expect(evidence).toMatchObject({ verdict: "inconclusive", severity: "high", reported: { baseline: BASELINE } });
  expect(toMarkdown(perfPage(evidence))).toMatch(/^\*\*Not measured\.\*\*.*Acme\.Nowhere\.Run/s);
});

test.each([
  ["not-applicable", /functional bug/, { title: "Sum overflows", body: bugForm(SUM_OVERFLOW) }],
  ["not-applicable", /documentation/, { title: "Say what is slow", body: "", paths: ["docs/speed.md"] }],
  ["inconclusive", /no code/, { title: "Start-up is slow", body: "It just is." }],
  ["inconclusive", /does not build.*Secret/, slow("public class A { [Benchmark] public int B() => Secret.Sauce(); }")],
])("%s, with nothing measured: %s", async (verdict, reason, report) => {
  const evidence = await perf(report, { runtimes: ["8", "8"] }, context);
  expect(evidence).toMatchObject({ verdict, reason: expect.stringMatching(reason), benchmarks: [] });
});

test("options that cannot be followed are refused", async () => {
  await expect(perf(slow("1"), { runtimes: ["8"] }, context)).rejects.toThrow(/two or more/);
  await expect(perf(slow("1"), { base: "main" }, context)).rejects.toThrow(/need a repository/);
});

test("releases and a private build run in turns and alone, and one that fails stops no other", async () => {
  const [ten] = await toolchain.catalogue.resolve(["10"], context.progress);
  const report = slow(`public class Sizes
{
    readonly int major = Environment.Version.Major;
    [Benchmark] public byte[] Make() => major == 9 ? throw new Exception("@nine <b>") : new byte[major == 8 ? 8 : 80_000];
}`);
  const order = [];
  let alone = false;
  const [ask, reserve] = [BenchmarkProcess.prototype.ask, toolchain.pool.alone.bind(toolchain.pool)];
  vi.spyOn(toolchain.pool, "alone").mockImplementation((work) =>
    reserve((run) => {
      alone = true;
      return work(run).finally(() => (alone = false));
    }),
  );
  vi.spyOn(BenchmarkProcess.prototype, "ask").mockImplementation(function (...args) {
    if (args[0][0] === "measure") order.push(alone && Number.parseInt(this.side.label, 10));
    return ask.apply(this, args);
  });
  const options = { runtimes: ["8", "9"], coreRun: [buildOf(ten).folder], minutes: 0.00001, explain: false };
  const evidence = await perf(report, options, context).finally(() => vi.restoreAllMocks());

  expect(order).toEqual([8, 9, 10, 10, 8, 8, 10]);
  expect(evidence).toMatchObject({
    verdict: "regression",
    benchmarks: [{ base: { allocatedBytes: 8 + HEADER }, new: { allocatedBytes: 80_000 + HEADER }, processes: 3 }],
    comparisons: [
      { verdict: "inconclusive", failures: [{ side: "new", stage: "run", message: "Exception: @nine <b>" }] },
      { new: `${ten.version}+Core_Root` },
    ],
  });
  const comment = toMarkdown(perfPage(evidence));
  expect(comment).toMatch(/^\*\*Regression confirmed.*32 B → 78\.1 KB/s);
  expect(comment).toContain("`Exception: @nine <b>`");
});

test("a wait for a lock is counted", async () => {
  const { contentions } = await tryOut(
    slow(`public class Locks
{
    readonly object gate = new();
    [IterationSetup] public void Nothing() { }
    [Benchmark]
    public void Contend()
    {
        var waiter = new Thread(() => { lock (gate) { } });
        lock (gate)
        {
            long before = Monitor.LockContentionCount;
            waiter.Start();
            while (Monitor.LockContentionCount == before) Thread.Sleep(1);
        }
        waiter.Join();
    }
}`),
  );
  expect(Math.round(contentions)).toBe(1);
});
