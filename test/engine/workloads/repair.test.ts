import { describe, expect, test } from "vitest";
import { csharp, output } from "../../helpers/reports.js";
import { on, run } from "../../helpers/toolchain.js";

describe("a snippet runs", () => {
  test.each([
    [
      "with no usings",
      'Console.Write(new StringBuilder(Regex.Escape(".")).Append(new[] { 1 }.Sum()));',
      "\\.1",
      "Added 4 usings",
    ],
    [
      "with a name that two namespaces have",
      "var timer = new Timer(5) { AutoReset = false };\nConsole.Write(timer.Interval);",
      "5",
      "usings",
    ],
    ["with WriteLine alone", "WriteLine(Abs(-2));", "2", "usings"],
    ["with types before statements", "class Pot { }\nConsole.Write(new Pot());", "Pot", "in order"],
    [
      "with statements in a file namespace",
      "namespace Shop;\nConsole.Write(1);\nclass Pot { }",
      "1",
      "Dropped a namespace",
    ],
    ["as a lone Main", "static void Main() => Console.Write(Two);\nconst int Two = 2;", "2", "class around"],
    [
      "as a lone async method",
      "public async Task Fetch() { await Task.Yield(); Console.Write(3); }",
      "3",
      "calls `Fetch`",
    ],
    [
      "as a class in a namespace",
      "namespace Shop;\nclass Till { void Repro() => Console.Write(4); }",
      "4",
      "calls `Repro`",
    ],
    [
      "with members among statements",
      "private int count = 5;\npublic int Count() => count;\nConsole.Write(Count());",
      "5",
      "class around",
    ],
    [
      "with a loose extension method",
      "Console.Write(3.Twice());\nstatic int Twice(this int n) => 2 * n;",
      "6",
      "class around",
    ],
    ["with ellipses", 'var text = "wait...";\n...\nConsole.Write(text);\nclass Pot { ... }', "wait...", "omitted code"],
    ["with no semicolons", "var n = 7 // seven\nConsole.Write(n)", "7", "semicolons"],
    ["with a brace missing", "if (args.Length == 0) {\nConsole.Write(8);", "8", "braces"],
    [
      "with a variable declared twice",
      "var n = 1.5;\nConsole.Write(n / 3);\nvar n = 3;\nConsole.Write(n / 2);",
      "0.51",
      "Renamed",
    ],
    ["with an undeclared variable", "n = 9;\nConsole.Write(n);", "9", "Declared `n`"],
    ["with pointers", "int n = 10;\nConsole.Write(*&n);", "10", "`unsafe`"],
    ["with curly quotes", "Console.Write(“tea”);", "tea", "curly"],
    ["with Dump", 'new[] { 1, 2 }.Dump("both");', "both = [1, 2]", "LINQPad"],
    ["with a bare expression", '1 + int.Parse("2")', "3", "bare expressions"],
    [
      "that prints nothing",
      'var input = "a,b";\nvar parts = input.Split(\',\');\nint.TryParse("4", out var n);',
      "parts = [a, b]\nTrue\nn = 4",
      "prints nothing",
    ],
    ["that prints to the debugger", 'Debug.WriteLine("seen");', "seen", "debug output"],
    ["that waits for a key", "Console.Write(11);\nConsole.ReadKey();", "11", "key press"],
    ["with a using that nothing needs", "using Our.Company;\nSystem.Console.Write(12);", "12", "`Our.Company`"],
    ["from an interactive session", "> var n = 13;\n> Console.Write(n)\n13", "13", "interactive"],
    [
      "with Microsoft.Extensions",
      'Console.Write(new ServiceCollection().AddSingleton("a").BuildServiceProvider().GetService<string>());',
      "a",
      "ASP.NET Core",
    ],
    [
      "with a well-known package",
      "Console.Write(JsonConvert.SerializeObject(new[] { 1 }));",
      "[1]",
      "`Newtonsoft.Json`",
    ],
  ])("%s", async (_, code, printed, repair) => {
    const { runs, repairs, reason } = await run({ code });
    expect(runs[0]?.output.trim(), reason).toBe(printed);
    expect(repairs.join("\n")).toContain(repair);
  });

  test("unchanged, when it needs no repair", async () => {
    const code = 'System.Console.Write("a\u00a0" + "b");';
    expect(await run({ code })).toMatchObject({ program: `${code}\n`, repairs: [], runs: [{ output: "a\u00a0b" }] });
  });

  test("in the C# of the reported release, unless it needs a newer one", async () => {
    const reverse = "int[] items = { 1, 2 };\nitems.Reverse();\nConsole.Write(items.First());";
    expect((await run({ code: reverse, configuration: ".NET 8" })).runs[0].output).toBe("1");
    const newer = "string text = null;\nvar pot = new StringBuilder();\npot?.Length = 0;\nConsole.Write(text is null);";
    expect((await run({ code: newer, configuration: ".NET 8" })).runs[0].output).toBe("True");
  });
});

describe("no code is made up", () => {
  test.each([
    ["Console.Write(new Document().Name ?? customer.Name);", "build-failed", "`Document` and `customer`"],
    ["var total = ...;\nConsole.Write(total);", "build-failed", "does not build"],
    ["class Pot { public int Size(int n) => n; }", "no-repro", "nothing calls it"],
    [
      "BenchmarkRunner.Run<Bench>();\npublic class Bench { [Params(2)] public int N; [Benchmark] public int Half() => 4 / N; }",
      "ran",
      "speed was not measured",
    ],
  ])("for %j", async (code, status, reason) => {
    expect(await run({ code })).toMatchObject({
      status,
      verdict: "inconclusive",
      reason: expect.stringContaining(reason),
    });
  });

  test.each([
    [output(".method public static void Main() cil managed"), "IL"],
    ["Unpack [it](https://example.test/app.zip).", "archive"],
    ["Clone https://github.com/someone/repro", "link"],
    [
      `### API Proposal\n\n${csharp("public class Pot { }")}\n\n### API Usage\n\n${csharp("new Pot();")}`,
      "API proposal",
    ],
  ])("and %j gets its own reason", async (body, reason) => {
    expect(await run(body)).toMatchObject({ status: "no-repro", reason: expect.stringContaining(reason) });
  });
});

describe("blocks", () => {
  test("are joined where one needs another, and a control case and a workaround are left out", async () => {
    const steps = [
      csharp("record Pot(int Size);"),
      "Set up:",
      csharp("var pot = new Pot(0);"),
      "This works:",
      csharp('Console.Write("control");'),
      "This fails:",
      csharp("Console.Write(pot.Size);"),
    ].join("\n\n");
    const { runs, repairs } = await run({ steps, workaround: csharp('Console.Write("workaround");') });
    expect([runs[0].output, repairs]).toEqual(["0", expect.arrayContaining(["Joined 3 code blocks"])]);
  });

  test("are tried in turn until one shows what was reported", async () => {
    const steps = `${csharp('Console.Write(int.Parse("1"));')}\n\nOr:\n\n${csharp('Console.Write(int.Parse("x"));')}`;
    expect(await run({ steps, actual: "A `FormatException`." })).toMatchObject({
      verdict: "reproduced",
      program: expect.stringContaining('"x"'),
    });
  });
});

describe("tests run with the real library of", () => {
  test.each([
    [
      "xunit",
      `public class Sums(ITestOutputHelper log) {
        public static IEnumerable<object[]> Rows => new[] { new object[] { 1 }, new object[] { 2 } };
        [Theory, MemberData(nameof(Rows))] public async Task IsOne(long n) { await Task.Yield(); log.WriteLine("row {0}", n); Assert.Equal(1, n); }
        [Fact(Skip = "later")] public void Skipped() => Assert.Fail("ran"); }`,
      /^row 1\nPassed IsOne\(1\)\nrow 2\nFailed IsOne\(2\): Xunit\.Sdk\.EqualException(?![\s\S]*Skipped)/,
    ],
    [
      "NUnit",
      `int one; [SetUp] public void Before() => one = 1;
        [TestCase(1, ExpectedResult = 2)] public int Next(int n) => n + one;
        [Test] public void IsOne([Values(1, 2)] int n) => Assert.That(n, Is.EqualTo(one));`,
      /^Passed Next\(1\)\nPassed IsOne\(1\)\nFailed IsOne\(2\): NUnit\.Framework\.AssertionException/,
    ],
    [
      "MSTest",
      `[TestMethod, ExpectedException(typeof(FormatException))] public void Throws() => int.Parse("x");
        [DataTestMethod, DataRow(1), DataRow(2)] public void IsOne(int n) => Assert.AreEqual(1, n);`,
      /^Passed Throws\nPassed IsOne\(1\)\nFailed IsOne\(2\): Microsoft\.VisualStudio/,
    ],
  ])("%s", async (_, code, printed) => {
    const evidence = await run({ code, actual: "The test fails." }, { runtimes: ["3.1", "10"] });
    expect(evidence.verdict, evidence.reason).toBe("reproduced");
    for (const release of [3, 10]) expect(on(evidence, release).output).toMatch(printed);
  });
});

describe("packages", () => {
  const version = (type) => `Console.Write(typeof(${type}).Assembly.GetName().Version.Major);`;

  test("win over the framework's copy only where they are newer", async () => {
    const evidence = await run(
      { code: `#:package System.Text.Json@8.0.5\n${version("JsonSerializer")}` },
      { runtimes: ["6", "10"] },
    );
    expect(evidence.runs.map(({ output }) => output)).toEqual(["8", "10"]);
  });

  test("bring their generator, which gets a compiler of its own", async () => {
    const code = `#:package System.Text.Json@8.0.5\nConsole.Write(JsonSerializer.Serialize(1, Context.Default.Int32));\n[JsonSerializable(typeof(int))] partial class Context : JsonSerializerContext { }`;
    expect((await run({ code }, { runtimes: ["5"] })).runs).toMatchObject([{ output: "1" }]);
  });

  test("are refused outside the allow list", async () => {
    const code = `#:package Newtonsoft.Json@13.0.3\n${version("JObject")}`;
    const evidence = await run({ code }, { runtimes: ["8"] }, { allowedPackages: ["System.*"] });
    expect(evidence).toMatchObject({ status: "refused", reason: expect.stringContaining("`Newtonsoft.Json`") });
  });
});
