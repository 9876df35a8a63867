import { expect, test } from "vitest";
import { Repository } from "../../../src/checkout/repository.js";
import { validateBranch } from "../../../src/proposal/branch/validate.js";
import { readSettings } from "../../../src/support/settings.js";
import {
  gitRepository,
  ordinaryLibrary,
  projectFile,
  runtimeLibrary,
  wordsReference,
  wordsSource,
  wordsTests,
} from "../../helpers/git.js";
import { toolchain } from "../../helpers/toolchain.js";

const context = { toolchain, allowedPackages: readSettings().allowedPackages, progress() {} };

async function validate(files, changes, tests = true) {
  const { folder, branch, commit } = gitRepository(files);
  branch("idea", changes);
  commit({ "later.txt": "The base has moved on." });
  const result = await validateBranch({ repository: await Repository.open(folder), head: "idea", tests }, context);
  return { ...result, said: result.findings.map(({ severity, kind, message }) => `${severity} ${kind}: ${message}`) };
}

const REVERSE = `/// <summary>Reverses.</summary>
    public static string Reverse(string text) => string.Join(" ", System.Linq.Enumerable.Reverse(text.Split(' ')));`;

test("a sound branch in dotnet/runtime's layout gives its surface, its tests and a ref/ with just the new lines", async () => {
  const library = runtimeLibrary({ frameworks: "netstandard2.0;net10.0" });
  const declared = "        public static string Reverse(string text) { throw null; }\n";
  const result = await validate(library.files, {
    [library.source]: wordsSource(`${REVERSE}
#if NET
    /// <summary>Counts.</summary>
    public static int Count(System.ReadOnlySpan<char> text) => Count(text.ToString());
#endif`),
    [library.ref]: wordsReference(declared),
    [library.tests]: wordsTests('[Fact] public void Reverses() => Assert.Equal("b a", Words.Reverse("a b"));'),
  });
  expect(result.said).toEqual([
    "warning leak: The branch makes `Words.Count(ReadOnlySpan<char>)` public, which its `ref/` does not declare.",
    "note targets: On `netstandard2.0` there is no `Words.Count(ReadOnlySpan<char>)`.",
  ]);
  expect(result.surface).toMatch(
    /partial class Words\s+{\s+public static int Count\(ReadOnlySpan<char> text\);\s+public static string Reverse\(string text\);\s+}/,
  );
  expect(
    result.refFiles[library.ref].replace(/#if NET\n.* Count\(System.ReadOnlySpan<char> text\).*\n#endif\n/, ""),
  ).toBe(wordsReference(declared));
  expect(result.tests).toMatchObject([{ framework: "net10.0", passed: 2, failed: 0 }]);
  expect(result.targets.map(({ framework, built }) => built && framework)).toEqual(["net10.0", "netstandard2.0"]);
  const [{ after, testSources }] = result.libraries;
  expect(after.name).toBe("Acme.Text");
  expect(testSources[0].sources[library.tests]).toContain("Reverses");
});

test("breaks, new warnings, bad docs and failing tests are found, and the base's own faults are not blamed on the branch", async () => {
  const library = ordinaryLibrary({ frameworks: "net10.0;netstandard2.0" });
  const old = "static void Old() { int old; }";
  const stale = '[Fact] public void Stale() => Assert.Fail("Always");';
  const result = await validate(
    {
      ...library.files,
      [library.source]: wordsSource(`${old}\npublic static void Gone() { }`),
      [library.tests]: wordsTests(stale),
    },
    {
      [library.source]: wordsSource(`
    /// <summary>Like <see cref="Nowhere"/>.</summary>
    public static int Twice(string text) { int fresh; return Count(text); }
    ${old}
    public class Word { public int Size() => 0; }
#if !NET
    public static void OnlyOld() { }
#endif`),
      [library.tests]: wordsTests(`${stale}\n[Fact] public void Doubles() => Assert.Equal(2, Words.Twice("a"));`),
    },
  );
  expect(result.said).toEqual([
    "error binary-break: `Words.Gone()` was removed, or its signature changed.",
    expect.stringMatching(/^error targets: The `net10.0` build .* `netstandard2.0` build, .* `Words.OnlyOld\(\)`.$/),
    expect.stringMatching(/^error tests: `WordsTests.Doubles` fails on `net10.0`: .*Expected: 2/),
    expect.stringMatching(/^warning build: .* CS0168 in `src\/Acme.Text\/Words.cs:10`: .*'fresh'/),
    expect.stringMatching(/^warning docs: .* CS1574 .*'Nowhere'/),
    "warning docs: There are no XML docs for `Words.Word` and `Words.Word.Size()`.",
    "warning tests: No test names `Words.Word.Size()`.",
    expect.stringMatching(/^warning tests: .* fail on the base too: `WordsTests.Stale`.$/),
  ]);
  expect(result.libraries[0].removed.map(({ id }) => id)).toEqual(["M:Acme.Text.Words.Gone"]);
  expect(result.refFiles).toEqual({});
});

test("a target that does not build and a test that no longer compiles are told apart", async () => {
  const library = ordinaryLibrary({ frameworks: "net10.0;netstandard2.0" });
  const overload = "public static int Count(System.Uri link) => System.DateOnly.MinValue.Day;";
  const result = await validate(
    { ...library.files, [library.tests]: wordsTests("static int None() => Words.Count(null!);") },
    { [library.source]: wordsSource(overload) },
  );
  expect(result.said.filter((line) => line.startsWith("error"))).toEqual([
    expect.stringMatching(/^error targets: `Acme.Text` does not build for `netstandard2.0`. CS0234 in /),
    expect.stringMatching(/^error source-break: A test that the branch did not touch no longer compiles. CS0121 in /),
  ]);
  expect(result.targets.map(({ built }) => built)).toEqual([true, false]);
  expect(result.libraries[0].testSources[0].sources[library.tests]).toContain("None");
});

test("the quick form builds no test, and takes ref/ from the checkout's own target", async () => {
  const library = runtimeLibrary({ properties: "<TreatWarningsAsErrors>true</TreatWarningsAsErrors>" });
  const target = `<Project><Target Name="GenerateReferenceAssemblySource">
    <WriteLinesToFile File="../ref/$(AssemblyName).cs" Lines="// From $(TargetFileName)" Overwrite="true" />
  </Target></Project>`;
  const result = await validate(
    { ...library.files, "Directory.Build.targets": target, [library.tests]: "Does not compile." },
    {
      [library.source]: wordsSource(
        '/// <summary>See <see cref="Nowhere"/>.</summary>\npublic const int A = 1;\npublic const int B = 2;',
      ),
    },
    false,
  );
  expect(result.refFiles).toEqual({ [library.ref]: "// From Acme.Text.dll\n" });
  expect(result.findings.map(({ severity, kind }) => `${severity} ${kind}`)).toEqual([
    "warning docs",
    "warning leak",
    "warning docs",
  ]);
  expect(result.libraries).toMatchObject([{ added: [{ name: "A" }, { name: "B" }], undocumented: ["Words.B"] }]);
  expect(result.tests).toEqual([]);
});

test("a branch that changes no library has nothing to show", async () => {
  const library = ordinaryLibrary();
  const changes = {
    "src/Acme.Text/README.md": "Words",
    [library.tests]: "",
    "tool/Tool.csproj": projectFile({ properties: "<OutputType>Exe</OutputType>" }),
  };
  expect(await validate(library.files, changes)).toMatchObject({ libraries: [], findings: [], surface: "" });
});
