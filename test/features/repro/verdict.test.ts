import { describe, expect, test } from "vitest";
import { reproEvidenceSchema } from "../../../src/features/repro/evidence.js";
import { reproPage } from "../../../src/features/repro/page.js";

import { bugForm, output, SUM_OVERFLOW } from "../../helpers/reports.js";
import { major, run, toolchain } from "../../helpers/toolchain.js";

const PARSE = 'Console.Write(int.Parse("x"));';
const FINE = { code: 'Console.Write("tea");', expected: "`tea`", actual: "It throws a `FormatException`." };

describe("reproduced", () => {
  test.each([
    ["by exception type", { code: PARSE, actual: "A FormatException is thrown." }],
    ["by a message alone", { code: "new int[0].First();", actual: 'It fails with "Sequence contains no elements".' }],
    [
      "by a quoted message that reads like a wish",
      { code: "// This throws: 'Object must be of type Int32.'\nConsole.Write(1.CompareTo((object)\"a\"));" },
    ],
    [
      "by a caught and printed exception",
      { code: `try { ${PARSE} } catch (Exception e) { Console.Write(e); }`, actual: "`FormatException`" },
    ],
    [
      "by the frames, when the message is in German",
      {
        code: "new Queue<int>().Dequeue();",
        actual: output(
          "System.InvalidOperationException: Die Warteschlange ist leer.\n   bei System.Collections.Generic.Queue`1.Dequeue()",
        ),
      },
    ],
    [
      "by a missing exception",
      { code: 'Console.Write(int.Parse(" 1"));', expected: "A `FormatException`.", actual: "No exception." },
    ],
    [
      "by lines of output",
      { code: 'Console.Write("a\\nb\\nb");', expected: output("a\nb\nc"), actual: output("a\nb\nb") },
    ],
    [
      "by JSON that the reporter indented",
      { code: "Console.Write(JsonSerializer.Serialize(new { A = 1 }));", actual: output('{\n  "A": 1\n}') },
    ],
    ["by a comment", { code: 'var isEmpty = " ".Length == 0; // false, but should be true' }],
    ["by an assertion", { code: "Debug.Assert(args.Length == 1);" }],
    [
      "by a crash",
      { code: "static int Down() => Down() + 1;\nConsole.Write(Down());", actual: "A `StackOverflowException`." },
    ],
    [
      "under the stated culture",
      { description: "My culture is tr-TR.", code: 'Console.Write("i".ToUpper());', expected: "`I`", actual: "`İ`" },
    ],
    [
      "under the stated processor count",
      { description: "In a container with 7 CPUs.", code: "Console.Write(Environment.ProcessorCount);", actual: "`7`" },
    ],
  ])("%s", async (_, report) => {
    const evidence = await run(report);
    expect(evidence.verdict, evidence.reason).toBe("reproduced");
  });

  test("by a generator's diagnostic, with nothing to run", async () => {
    const code = 'partial class Patterns { [GeneratedRegex("(")] public static partial Regex Open(); }';
    expect(await run({ code, actual: "The build fails with SYSLIB1042." })).toMatchObject({
      verdict: "reproduced",
      buildOnly: true,
    });
  });
});

test("a Debug build is tried before the bug is called absent", async () => {
  const code = `Declare();
static void Declare() { var unused = new Overlap(); }
[StructLayout(LayoutKind.Explicit)]
struct Overlap { [FieldOffset(0)] public object Name; [FieldOffset(0)] public long Id; }`;
  expect(await run({ code, actual: "It throws a `TypeLoadException`.", configuration: ".NET 8" })).toMatchObject({
    verdict: "reproduced",
    notes: ["It shows only in a Debug build."],
    environment: { optimized: false },
  });
});

test("a method shown as an alternative does not take over the program's own", async () => {
  const evidence = await run(`It throws a \`FormatException\`:
\`\`\`cs
class Program {
  static void Main() => Console.Write(Read("x"));
  static int Read(object text) => int.Parse((string)text);
}
\`\`\`
Compare:
\`\`\`cs
static int Read(string text) => text.Length;
\`\`\``);
  expect(evidence.verdict, evidence.reason).toBe("reproduced");
  expect(evidence.program).not.toContain("text.Length");
});

test("not reproduced, with the expected result on the reported version", async () => {
  expect((await run({ ...FINE, configuration: ".NET 8 on Debian" })).verdict).toBe("not-reproduced");
});

test("a release that is named without its patch is tried on its first patch too, and the reason says so", async () => {
  const [first] = (await toolchain.catalogue.available()).filter((version) => /^7\.0\.\d+$/.test(version));
  const report = { expected: "`False`", actual: "`True`", configuration: ".NET 7" };
  const early = await run({ ...report, code: `Console.Write(Environment.Version == Version.Parse("${first}"));` }, {});
  expect(early.verdict).toBe("reproduced");
  const absent = await run({ ...report, code: "Console.Write(args.Length > 0);" }, {});
  expect(absent).toMatchObject({
    verdict: "not-reproduced",
    reason: expect.stringContaining(`tried on ${first} and 7.0.`),
  });
});

describe("inconclusive", () => {
  test.each([
    ["with no claim", { code: PARSE }, "does not say"],
    ["with another exception", { code: PARSE, actual: "An `OverflowException`." }, "not what the report describes"],
    [
      "with the same type for another cause",
      {
        code: "new Queue<int>().Dequeue();",
        actual: output("System.InvalidOperationException: Collection was modified."),
      },
      "not what the report",
    ],
    ["on another OS", { ...FINE, configuration: "macOS 14" }, "macOS"],
    [
      "on a platform that only a pasted stack names",
      { ...FINE, description: output("RuntimeError: unreachable\n    at wasm://wasm/0a1b:wasm-function[7]:0x1f") },
      "WebAssembly",
    ],
    ["when the reported version was not run", { ...FINE, configuration: ".NET 6" }, ".NET 6, which was not run"],
    ["when code was left out", { ...FINE, code: `...\n${FINE.code}` }, "leaves some code out"],
    ["for a bug that comes and goes", { ...FINE, description: "It fails sometimes." }, "every time"],
    ["for a missing file", { code: 'File.OpenRead("data.bin");', actual: "`FileNotFoundException`" }, "needs a file"],
    [
      "for a server that is not there",
      { code: 'new TcpClient("127.0.0.1", 5000);', actual: "`SocketException`" },
      "network",
    ],
    ["for missing arguments", { code: "Console.Write(args[0]);", actual: "It throws." }, "arguments"],
    [
      "when both values are printed",
      { code: "Console.WriteLine(true);\nConsole.WriteLine(false);", expected: "`true`", actual: "`false`" },
      "fits both",
    ],
  ])("%s", async (_, report, reason) => {
    expect(await run(report)).toMatchObject({
      status: "ran",
      verdict: "inconclusive",
      reason: expect.stringContaining(reason),
      basis: [],
    });
  });
});

describe("across releases", () => {
  test("a regression is named, with the frames to look at", async () => {
    const evidence = await run(SUM_OVERFLOW, {});
    expect(reproEvidenceSchema.parse(evidence)).toMatchObject({
      regression: { firstBad: "8.0.0" },
      fixedIn: null,
      changes: [{ to: "8.0.0" }],
    });
    expect(major(evidence.regression.lastGood)).toBe(7);
    expect(evidence.frames[0]).toContain("System.Linq.Enumerable.Sum");
  });

  test("a fix is narrowed to the first patch that has it", async () => {
    const patches = (await toolchain.catalogue.available()).filter((version) => /^8\.0\.\d+$/.test(version));
    const fix = patches[2];
    const code = `Console.Write(Environment.Version.Major == 8 && Environment.Version < Version.Parse("${fix}"));`;
    expect(await run({ code, expected: "`False`", actual: "`True`" }, {})).toMatchObject({
      regression: { firstBad: "8.0.0" },
      fixedIn: fix,
    });
  });

  test("a release that lacks the API or a library is neither good nor bad", async () => {
    const code = 'Console.Write(SHA256.HashData(new byte[0]).Length + Path.Exists("/").ToString());';
    const evidence = await run({ code, actual: "`32True`" }, { runtimes: ["6", "7"] });
    expect(evidence).toMatchObject({
      regression: null,
      changes: [],
      runs: [{ outcome: "build-error", standing: "unknown" }, { standing: "bad" }],
    });
  });

  test("with no verdict there is no regression, and the page leads with the change", async () => {
    const evidence = await run(
      { code: "Console.Write(new Complex(1, 2));", actual: "It looks wrong." },
      { runtimes: ["6", "7"] },
    );
    expect(evidence).toMatchObject({ verdict: "inconclusive", regression: null });
    expect(reproPage(evidence)[0].strong).toMatch(
      /^It prints `\(1, 2\)` up to .NET 6\S+ and prints `<1; 2>` from .NET 7\S+ on\.$/,
    );
  });

  test("noise is no change, and a change among noise is one", async () => {
    const noise =
      'Console.WriteLine($"{Guid.NewGuid():N} {"a".GetHashCode()} {DateTime.Now:O} {Environment.Version} {new Random().NextDouble()}");';
    expect((await run({ code: noise }, { runtimes: ["6", "7", "8"] })).changes).toEqual([]);
    const changed = await run(
      { code: `${noise}\nConsole.WriteLine(new Complex(1, 2));` },
      { runtimes: ["6", "7", "8"] },
    );
    expect(changed.changes.map(({ to }) => major(to))).toEqual([7]);
  });

  test("the program's own #if is no regression", async () => {
    const code = '#if NET8_0\nConsole.Write("new");\n#else\nConsole.Write("old");\n#endif\nConsole.WriteLine();';
    const evidence = await run({ code, expected: "`old`", actual: "`new`" }, { runtimes: ["7", "8"] });
    expect(evidence).toMatchObject({ regression: null, changes: [], notes: [expect.stringContaining("`#if`")] });
  });

  test("versions of a package are compared where the report is about them", async () => {
    const code = "#:package Newtonsoft.Json@13.0.3\nConsole.Write(new JsonSerializerSettings().MaxDepth ?? -1);";
    const report = { code, description: "It began with Newtonsoft.Json 13.0.3.", expected: "`-1`", actual: "`64`" };
    const { packageComparison, regression } = await run(report);
    expect([regression, major(packageComparison.regression.lastGood), packageComparison.regression.firstBad]).toEqual([
      null,
      12,
      "13.0.1",
    ]);
  });

  test.each([
    ["CRLF and a byte-order mark", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["no-break spaces", (text) => text.replaceAll(" ", "\u00a0")],
    ["curly quotes", (text) => text.replace("`0`", "“0”")],
  ])("the result is the same with %s", async (_, change) => {
    const { regression, runs } = await run(change(bugForm(SUM_OVERFLOW)), { runtimes: ["7", "8.0.0"] });
    expect([regression.firstBad, runs[0].output]).toEqual(["8.0.0", "0\n"]);
  });
});
