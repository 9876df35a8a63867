import { expect, test } from "vitest";
import { buildProjects, buildToRun } from "../../../src/engine/build/msbuild/build.js";
import { runRestoring } from "../../../src/engine/build/msbuild/restore.js";
import { runTests } from "../../../src/engine/run/test-project.js";
import { Repository } from "../../../src/platform/git/repository.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { folderWith } from "../../helpers/folders.js";
import { gitRepository, ordinaryLibrary, projectFile, wordsSource, wordsTests } from "../../helpers/git.js";
import { toolchain } from "../../helpers/toolchain.js";

const context = { toolchain, allowedPackages: readSettings().allowedPackages, progress() {} };

async function open(files) {
  const { folder, commit } = gitRepository(files);
  return { repository: await Repository.open(folder), commit };
}

test("all targets are built and the tests run, though another project's package is refused", async () => {
  const library = ordinaryLibrary({ frameworks: "net8.0;netstandard2.0;net462" });
  const { repository } = await open({
    ...library.files,
    "global.json": '{ "sdk": { "version": "6.0.100" } }',
    "it's 100%; odd/Odd.csproj": projectFile({ packages: { "Not.Allowed": "1.0.0" } }),
    [library.source]: wordsSource("#if !NET\nstatic void Unused() { int a; }\n#endif"),
    [library.tests]: wordsTests(`
      [Theory, InlineData(3)] public void Fails(int n) => Assert.Equal(n, Words.Count("a"));
      [Fact] public void Release() => Assert.Fail(System.Environment.Version.ToString());
      [Fact(Skip = "Later")] public void Skips() { }
      [Fact] public void Dies() { if (System.Environment.GetEnvironmentVariable("DIE") == "1") System.Environment.FailFast("Gone"); }`),
  });
  const projects = ["it's 100%; odd/Odd.csproj", library.project, library.testProject];
  const build = await buildProjects({ repository, commit: "main", projects }, context);
  expect(build).toMatchObject({ failed: [projects[0]], refused: ["Not.Allowed"] });
  expect(build.diagnostics.filter(({ severity }) => severity === "warning")).toMatchObject([
    {
      code: "CS0168",
      file: library.source,
      line: 9,
      project: library.project,
      frameworks: ["netstandard2.0", "net462"],
    },
  ]);
  const built = build.outputs.filter(({ assembly }) => assembly);
  expect(built.map(({ framework }) => framework)).toEqual(["net8.0", "net462", "netstandard2.0", "net10.0"]);
  const tests = built.at(-1);
  expect([...tests.siblings.keys()]).toEqual(["Acme.Text.dll"]);
  expect(await toolchain.compiler.find(tests.references, ["FactAttribute", "Console"])).toHaveLength(2);

  const [runtime] = await toolchain.catalogue.resolve(["10.0.0"], context.progress);
  const run = await runTests(tests, { filter: "FullyQualifiedName!~Counts", runtime }, context);
  expect(run.failure).toBeUndefined();
  expect(run.results).toMatchObject([
    { name: "WordsTests.Dies", outcome: "passed" },
    { name: "WordsTests.Fails(n: 3)", outcome: "failed", message: expect.stringContaining("Expected: 3") },
    { name: "WordsTests.Release", message: "10.0.0" },
    { name: "WordsTests.Skips", outcome: "skipped" },
  ]);
  expect((await runTests(tests, { filter: "Dies", env: { DIE: "1" } }, context)).failure).toMatch(/crashed/);
});

test("a build goes on from an earlier one, and never takes a stale assembly for a changed file", async () => {
  const { repository, commit } = await open({
    "A/A.csproj": projectFile({ frameworks: "net10.0;net8.0", references: ["../B/B.csproj"] }),
    "A/A.cs": "public class First : B { }",
    "B/B.csproj": projectFile({ frameworks: "net8.0" }),
    "B/B.cs": "public class B { }",
  });
  const build = (id, from) =>
    buildToRun({ repository, commit: id, project: "A/A.csproj", runtime: "9.0.4", from }, context);
  const first = await build("main");
  expect(first.outputs.map(({ framework }) => framework)).toEqual(["net8.0", "net8.0"]);
  const broken = await build(commit({ "A/A.cs": "public class Second : Missing { }" }), first.workspace);
  expect(broken.output).toBeUndefined();
  expect(broken.failure).toMatch(/^CS0246 in `A\/A.cs:1`/);
  expect((await build(commit({ "README.md": "" }), broken.workspace)).failed).toEqual(["A/A.csproj"]);
  const mended = await build(commit({ "A/A.cs": "public class Third : B { }" }), broken.workspace);
  expect(mended.output.assembly.includes("Third")).toBe(true);
  expect(mended.output.files.get("B.dll").modified).toEqual(first.output.files.get("B.dll").modified);
});

test("a recipe sees the SDK and its mounts, and hands on only what it made", async () => {
  const { repository, commit } = await open({ "kept.txt": "a", "changed.txt": "b" });
  const mounts = [{ source: `${folderWith({ "tool.txt": "c" })}/tool.txt`, target: "/extra/tool.txt" }];
  const script = "command -v dotnet; cat kept.txt /extra/tool.txt > made.txt; echo >> changed.txt; exit 3";
  const first = await runRestoring({ repository, commit: "main", command: ["sh", "-c", script], mounts }, context);
  expect(first).toMatchObject({ exitCode: 3, stdout: "/sdk/dotnet\n" });
  expect([...first.workspace.made.keys()].sort()).toEqual(["changed.txt", "made.txt"]);
  const command = ["cat", "made.txt", "changed.txt", "kept.txt"];
  const next = { repository, commit: commit({ "kept.txt": "z" }), command, from: first.workspace };
  expect((await runRestoring(next, context)).stdout).toBe("acbz");
});

test("tests for the testing platform give results, though their project has no reporter", async () => {
  const { repository } = await open({
    "T/T.csproj": projectFile({
      properties: "<OutputType>Exe</OutputType><EnableNUnitRunner>true</EnableNUnitRunner>",
      packages: { NUnit: "4.4.0", NUnit3TestAdapter: "6.1.0" },
    }),
    "T/T.cs": 'using NUnit.Framework; public class Cases { [Test] public void Fails() => Assert.Fail("No."); }',
  });
  const { output, failure } = await buildToRun(
    { repository, commit: "main", project: "T/T.csproj", runtime: "10.0.0" },
    context,
  );
  expect(failure).toBeUndefined();
  expect((await runTests(output, {}, context)).results).toMatchObject([{ name: "Cases.Fails", message: "No." }]);
});
