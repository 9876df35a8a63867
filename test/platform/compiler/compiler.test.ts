import { expect, test } from "vitest";
import { PLAIN_COMPILATION } from "../../../src/platform/compiler/compiler-protocol.js";
import { frameworkAssets } from "../../../src/platform/runtimes/reference-packs.js";
import { on, run, toolchain } from "../../helpers/toolchain.js";

const ROOMY = { timeMs: 60_000, memoryBytes: 2 ** 30 };
// Overload resolution of nested lambdas takes exponential time.
const ENDLESS = `${"M(x => ".repeat(30)}1${")".repeat(30)};
partial class Program { static int M(System.Func<int, int> f) => 0; static int M(System.Func<long, int> f) => 0; static int M(System.Func<char, int> f) => 0; }`;
// Each base type is resolved from within the next.
const TOO_DEEP = `return 0; class A<T> { public class B : A<A<T>> { } } class C : A<int>${".B".repeat(60_000)} { }`;

async function withCompiler(limits, work) {
  const [runtime] = await toolchain.catalogue.resolve(["8"], () => {});
  const { references } = await frameworkAssets(toolchain.packages, runtime, false);
  const compiler = toolchain.newCompiler(limits);
  const compile = (source) =>
    compiler.compile({ ...PLAIN_COMPILATION, name: "Test", references, sources: { "A.cs": source } });
  await work(compile, compiler).finally(() => compiler.close());
}

test("one process serves every request", () =>
  withCompiler(ROOMY, async (compile, compiler) => {
    const builds = await Promise.all(["return 1;", "return 2;", "return x;"].map(compile));
    expect(builds.map(({ diagnostics }) => diagnostics.map(({ id }) => id))).toEqual([[], [], ["CS0103"]]);
    expect(compiler.starts).toBe(1);
  }));

test("a hang fails its own request, and the next gets a new process", () =>
  withCompiler({ ...ROOMY, timeMs: 8000 }, async (compile, compiler) => {
    await expect(compile(ENDLESS)).rejects.toMatchObject({ code: "compiler-hang" });
    expect((await compile("return 1;")).assembly).toBeDefined();
    expect(compiler.starts).toBe(2);
  }));

test("a crash fails only the request that caused it", () =>
  withCompiler(ROOMY, async (compile, compiler) => {
    const [guilty, innocent] = await Promise.allSettled([compile(TOO_DEEP), compile("return 1;")]);
    expect(guilty.reason).toMatchObject({ code: "compiler-crash" });
    expect(innocent.value.assembly).toBeDefined();
    expect((await compile("return 2;")).assembly).toBeDefined();
    expect(compiler.starts).toBeGreaterThan(1);
  }));

test("a process that has grown is replaced", () =>
  withCompiler({ ...ROOMY, memoryBytes: 1 }, async (compile, compiler) => {
    for (const source of ["return 1;", "return 2;"]) expect((await compile(source)).assembly).toBeDefined();
    expect(compiler.starts).toBe(2);
  }));

test("each release gets its own symbols and its own API", async () => {
  const code = `#if NET8_0\nConsole.Write("eight");\n#elif NET6_0_OR_GREATER\nConsole.Write(Path.Exists("/"));\n#elif NETCOREAPP3_1\nConsole.Write(new Old(3));\n#endif\nConsole.Write(Path.GetFileName("/!"));\nrecord Old(int N);`;
  const evidence = await run({ code }, { runtimes: ["3.1", "6", "7", "8"] });
  expect(evidence.runs.map(({ output, outcome }) => output || outcome)).toEqual([
    "Old { N = 3 }!",
    "build-error",
    "True!",
    "eight!",
  ]);
});

test("each release gets its own source generators", async () => {
  const code = `Console.Write(typeof(Context).GetCustomAttribute<GeneratedCodeAttribute>().Version);\n[JsonSerializable(typeof(int[]))] partial class Context : JsonSerializerContext { }`;
  const evidence = await run({ code }, { runtimes: ["6", "8", "10"] });
  for (const release of [6, 8, 10]) expect(on(evidence, release).output).toMatch(new RegExp(`^${release}\\.0\\.`));
});

test("cultures, time zones, temp files and ASP.NET Core work on the oldest and a new release", async () => {
  const code = `File.WriteAllText(Path.GetTempFileName(), "x");
    Console.Write(1.5.ToString(new CultureInfo("fr-FR")) + " " + TimeZoneInfo.FindSystemTimeZoneById("Asia/Kathmandu").BaseUtcOffset + " " + new PathString("/a b"));`;
  expect((await run({ code }, { runtimes: ["3.1", "10"] })).runs.map(({ output }) => output)).toEqual(
    Array(2).fill("1,5 05:45:00 /a%20b"),
  );
});

test.each([
  [
    "static int Down(int n) => Down(n + 1) + 1;\nConsole.Write(Down(0));",
    { outcome: "crash", detail: expect.stringMatching(/^Stack overflow/) },
  ],
  [
    'Console.Error.Write("note\\n"); throw new IOException("a", new FormatException("b"));',
    { outcome: "exception", output: "note\n", exception: { type: "System.IO.IOException", inner: [{ message: "b" }] } },
  ],
  ['Console.Error.Write("Unhandled exception. System.Exception: forged"); return 3;', { outcome: "ok", exitCode: 3 }],
])("the end of %j is named", async (code, ending) => {
  expect((await run({ code })).runs).toMatchObject([ending]);
});
