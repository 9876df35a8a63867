import { expect, test } from "vitest";
import { gitRepository } from "../../helpers/git.js";
import { csharp } from "../../helpers/reports.js";
import { autofiled, bisectIn } from "./fixtures.js";

const LINQ = "src/libraries/System.Linq";
const enumerable = (name, body, other = "0") => `namespace System.Linq;
public static partial class Enumerable
{
    public static int ${name}(this int[] source) => ${body};
${"\n".repeat(10)}
    static int Other${name}() => ${other};
}
`;
const repository = gitRepository({
  "build.sh": "",
  "global.json": '{ "tools": { "dotnet": "99.0.100" } }',
  "src/coreclr/jit/lower.cpp": "",
  [`${LINQ}/src/Max.cs`]: enumerable("Max", "Scanner.Scan(source)"),
  [`${LINQ}/src/Sum.cs`]: enumerable("Sum", "0"),
  [`${LINQ}/src/Scanner.cs`]: "static class Scanner { public static int Scan(int[] source) => 1; }",
});
const ids = Object.fromEntries(
  Object.entries({
    tests: { [`${LINQ}/tests/MaxTests.cs`]: "" },
    x64: { "src/coreclr/jit/emitxarch.cpp": "" },
    arm64: { "src/coreclr/jit/emitarm64.cpp": "" },
    library: { [`${LINQ}/src/Sum.cs`]: enumerable("Sum", "1") },
    callee: { [`${LINQ}/src/Scanner.cs`]: "static class Scanner { public static int Scan(int[] source) => 2; }" },
    file: { [`${LINQ}/src/Max.cs`]: enumerable("Max", "Scanner.Scan(source)", "1") },
    mono: { "src/mono/mono/mini.c": "" },
    unrelated: { "src/libraries/System.Net.Http/src/Pool.cs": "" },
  }).map(([name, files], at) => [name, repository.commit(files, `@someone's ${name} (#${at + 1})`)]),
);
const ends = { good: repository.first, bad: "main" };
const BENCHMARK = csharp("public class Bench { int[] data = [1]; [Benchmark] public int Run() => data.Max(); }");
const order = ({ candidates }) => candidates.map(({ commit }) => Object.keys(ids).find((name) => ids[name] === commit));

test("an autofiler issue from another platform is ranked, with a request for EgorBot", async () => {
  const where = {
    os: "Windows 10.0.19041",
    architecture: "arm64",
    type: "System.Linq.Tests.Perf_Enumerable",
    method: "Max",
  };
  const found = await bisectIn(repository, autofiled({ baseline: ends.good, compare: ids.unrelated, ...where }));
  expect(found).toMatchObject({ status: "not-feasible", culprit: null, steps: [], range: Object.values(ids) });
  expect(found.reason).toMatch(/names Windows.*SDK `99.0.100`/);
  expect(order(found)).toEqual(["callee", "file", "library", "arm64", "unrelated"]);
  expect(found.candidates[0]).toMatchObject({ pull: 5, reason: "It changes `Scanner.Scan`, which the code reaches." });
  const request = `@EgorBot -windows_arm64 -commits ${ends.good},${ids.unrelated} --filter "${where.type}*"`;
  expect(found.comment).toContain(`\`\`\`text\n${request}\n\`\`\``);
  expect(found.comment.replace(/```[\s\S]*?```|`[^`]*`/g, "")).not.toMatch(/@\w/);
});

test("a user's benchmark is ranked by the APIs that it calls, and goes into the request", async () => {
  const found = await bisectIn(repository, { title: "Max is slower on macOS", body: BENCHMARK }, ends);
  expect(order(found).slice(0, 4)).toEqual(["callee", "file", "library", "arm64"]);
  expect(found.egorBot).toMatch(/^@EgorBot -osx_arm64 -commits \w+,\w+\n\n```cs\nusing [\s\S]*data\.Max\(\)/);
  expect(found.comment).toContain("````text\n@EgorBot");
});

test("too little disk and a report with no code are named, and given paths come first", async () => {
  const found = await bisectIn(repository, "`Enumerable.Max` got slower.", {
    ...ends,
    diskGb: 10_000,
    paths: ["src/mono"],
  });
  expect(found.reason).toMatch(/no code to measure.*need 10000.0 GB of disk/);
  expect(order(found).slice(0, 3)).toEqual(["callee", "mono", "file"]);
  expect(found.egorBot).toBeNull();
});

test("the config's own build command is used, and an end that it fails is named", async () => {
  const config = "triage: {}\nbisect:\n  build: 'echo \"error: no luck\"; exit 1'\n  output: out\n";
  const library = gitRepository({ ".github/reprobot.yml": config });
  const changed = library.commit({ "Thing.cs": "public class Thing { public int Go() => 1; }" });
  const found = await bisectIn(library, csharp("new Thing().Go();"), { good: library.first });
  expect(found).toMatchObject({ status: "not-feasible", candidates: [{ commit: changed }] });
  expect(found.reason).toMatch(/^The older end, \w+, does not build.*`error: no luck`/);
  library.commit({ ".github/reprobot.yml": "bisect:\n  outptu: out\n" });
  await expect(bisectIn(library, "", { good: library.first })).rejects.toThrow(
    /Line 2: `bisect.outptu`.*Did you mean `output`/,
  );
});
