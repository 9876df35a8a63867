import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { validateBranch } from "../../../../src/features/proposal/branch/validate.js";
import { Repository } from "../../../../src/platform/git/repository.js";
import { readSettings } from "../../../../src/platform/support/settings.js";
import {
  gitRepository,
  ordinaryLibrary,
  projectFile,
  runtimeLibrary,
  wordsReference,
  wordsSource,
  wordsTests,
  XUNIT,
} from "../../../helpers/git.js";
import { toolchain } from "../../../helpers/toolchain.js";

const context = { toolchain, allowedPackages: readSettings().allowedPackages, progress() {} };

async function validate(files, changes, tests = true) {
  const { folder, branch, commit } = gitRepository(files);
  branch("idea", changes);
  commit({ "later.txt": "The base has moved on." });
  const result = await validateBranch({ repository: await Repository.open(folder), head: "idea", tests }, context);
  return { ...result, said: result.findings.map(({ severity, kind, message }) => `${severity} ${kind}: ${message}`) };
}

function ordinaryWithRef(options) {
  const library = ordinaryLibrary(options);
  const ref = "ref/Acme.Text.cs";
  return { ...library, ref, files: { ...library.files, [ref]: wordsReference() } };
}

// One repository holds a library in each layout, so that they share the start of MSBuild.
const LAYOUTS = [
  { layout: "an ordinary layout", make: ordinaryWithRef, name: "Acme.Data", type: "Rows" },
  { layout: "dotnet/runtime's layout", make: runtimeLibrary, name: "Acme.Text", type: "Words" },
].map((one) => ({ ...one, own: (text) => text.replaceAll("Acme.Text", one.name).replaceAll("Words", one.type) }));

function inEachLayout(filesOf, options?) {
  return Object.fromEntries(
    LAYOUTS.flatMap(({ make, own }) => Object.entries(filesOf(make(options))).map((entry) => entry.map(own))),
  );
}

/** The findings about one of the two libraries, which are all but those that name only the other. */
function saidOf({ said }, { name, type }) {
  const names = (line, one) => line.includes(one.name) || line.includes(one.type);
  return said.filter((line) => names(line, { name, type }) || !LAYOUTS.some((other) => names(line, other)));
}

const REVERSE = `/// <summary>Reverses.</summary>
    public static string Reverse(string text) => string.Join(" ", System.Linq.Enumerable.Reverse(text.Split(' ')));`;

describe("a sound branch", () => {
  const declared = "        public static string Reverse(string text) { throw null; }\n";
  let result: Awaited<ReturnType<typeof validate>>;
  beforeAll(async () => {
    result = await validate(
      inEachLayout(({ files }) => files, { frameworks: "netstandard2.0;net10.0" }),
      inEachLayout(({ source, ref, tests }) => ({
        [source]: wordsSource(`${REVERSE}
#if NET
    /// <summary>Counts.</summary>
    public static int Count(System.ReadOnlySpan<char> text) => Count(text.ToString());
#endif`),
        [ref]: wordsReference(declared),
        [tests]: wordsTests('[Fact] public void Reverses() => Assert.Equal("b a", Words.Reverse("a b"));'),
      })),
    );
  });

  test.each(LAYOUTS)("in $layout gives its surface, its tests and a ref/ with just the new lines", (layout) => {
    const { make, own, name } = layout;
    const { ref, tests, testProject } = make();
    expect(saidOf(result, layout)).toEqual([
      own(
        "warning leak: The branch makes `Words.Count(ReadOnlySpan<char>)` public, which its `ref/` does not declare.",
      ),
      own("note targets: On `netstandard2.0` there is no `Words.Count(ReadOnlySpan<char>)`."),
    ]);
    expect(result.surface.replace(/\s+/g, " ")).toContain(
      own(
        "class Words { public static int Count(ReadOnlySpan<char> text); public static string Reverse(string text); }",
      ),
    );
    const guarded = /#if NET\n.* Count\(System.ReadOnlySpan<char> text\).*\n#endif\n/;
    expect(result.refFiles[own(ref)]).toMatch(guarded);
    expect(result.refFiles[own(ref)].replace(guarded, "")).toBe(own(wordsReference(declared)));
    expect(result.tests.filter(({ project }) => project === own(testProject))).toMatchObject([
      { framework: "net10.0", passed: 2, failed: 0 },
    ]);
    expect(result.targets.filter(({ library }) => library === name)).toMatchObject([
      { framework: "net10.0", built: true },
      { framework: "netstandard2.0", built: true },
    ]);
    const { testSources } = result.libraries.find(({ after }) => after.name === name);
    expect(testSources[0].sources[own(tests)]).toContain("Reverses");
  });
});

describe("a faulty branch", () => {
  const old = "static void Old() { int old; }";
  const stale = '[Fact] public void Stale() => Assert.Fail("Always");';
  let result: Awaited<ReturnType<typeof validate>>;
  beforeAll(async () => {
    const base = inEachLayout(({ files, project, source, testProject, tests }) => {
      const folder = path.dirname(testProject);
      const library = path.relative(folder, project);
      const properties = "<DefaultItemExcludes>Callers/**</DefaultItemExcludes>";
      return {
        ...files,
        [source]: wordsSource(`${old}\npublic static void Gone() { } public static int Lost => 0;`),
        [testProject]: projectFile({ properties, references: [library], packages: XUNIT }),
        [tests]: wordsTests(stale),
        [`${folder}/Callers/Acme.Text.Callers.Tests.csproj`]: projectFile({ references: [`../${library}`] }),
        [`${folder}/Callers/Caller.cs`]: "class Caller { int None() => Acme.Text.Words.Count(null!); }",
      };
    });
    const changes = inEachLayout(({ project, source, tests }) => ({
      [project]: projectFile({ frameworks: "net8.0;net10.0;netstandard2.0" }),
      [source]: wordsSource(`
    /// <summary>Like <see cref="Nowhere"/>.</summary>
    public static int Twice(string text) { int fresh; return Count(text); }
    ${old}
    public static int Count(System.Uri link) => 0;
    public class Word { public int Size() => 0; }
#if !NET
    public static void OnlyOld() { }
#elif NET8_0
    static object Gate() => new System.Threading.Lock();
#endif`),
      [tests]: wordsTests(`${stale}\n[Fact] public void Doubles() => Assert.Equal(2, Words.Twice("a"));`),
    }));
    result = await validate(base, changes);
  });

  const matching = ({ own }, patterns) => patterns.map(({ source }) => expect.stringMatching(own(source)));

  test.each(LAYOUTS)("in $layout has an error for each break, for the target and for the test that fail", (layout) => {
    expect(saidOf(result, layout).filter((line) => line.startsWith("error"))).toEqual(
      matching(layout, [
        /^error targets: `Acme.Text` does not build for `net8.0`. CS0234 in .*Words.cs:17/,
        /^error source-break: A test that the branch did not touch no longer compiles. CS0121 in .*Caller.cs:1/,
        /^error binary-break: `Words.Gone\(\)` was removed, or its signature changed/,
        /^error binary-break: `Words.Lost.get` was removed/,
        /^error targets: The `net10.0` build .* `netstandard2.0` build, .* `Words.OnlyOld\(\)`.$/,
        /^error tests: `WordsTests.Doubles` fails on `net10.0`: .*Expected: 2/,
      ]),
    );
    const targets = result.targets.filter(({ library }) => library === layout.name);
    expect(targets.map(({ built }) => built)).toEqual([true, false, true]);
    const { removed, testSources } = result.libraries.find(({ name }) => name === layout.name);
    expect(removed.map(({ id }) => id)).toEqual(["M:Acme.Text.Words.Gone", "P:Acme.Text.Words.Lost"].map(layout.own));
    expect(testSources.flatMap(({ sources }) => Object.values(sources)).join()).toContain("None()");
  });

  test.each(LAYOUTS)("in $layout is warned of what it adds, and not blamed for the base's faults", (layout) => {
    expect(saidOf(result, layout).filter((line) => !line.startsWith("error"))).toEqual(
      matching(layout, [
        /^warning build: .* CS0168 in `.*Words.cs:10`: .*'fresh'/,
        /^warning docs: .* CS1574 .*'Nowhere'/,
        /^warning leak: .*`Words.Twice\(string\)`/,
        /^warning docs: There are no XML docs for `Words.Count\(Uri\)`, `Words.Word`,? and `Words.Word.Size\(\)`.$/,
        /^warning tests: No test mentions `Words.Word.Size\(\)`.$/,
        /^warning tests: .* fail on the base too: `WordsTests.Stale`.$/,
      ]),
    );
  });
});

test("a package that is not allowed is named, with the libraries that need it", async () => {
  const changes = inEachLayout(({ project, source }) => ({
    [project]: projectFile({ packages: { "Not.Allowed": "1.0.0" } }),
    [source]: wordsSource(),
  }));
  expect(await validate({ "README.md": "" }, changes)).toMatchObject({
    said: [
      expect.stringContaining(
        "error build: `Acme.Data` and `Acme.Text` could not be built. The list of allowed packages lacks `Not.Allowed`.",
      ),
    ],
    libraries: [],
  });
});

test("the quick form builds no test, takes ref/ from the checkout's own target, and says where that fails", async () => {
  const target = `<Project><Target Name="GenerateReferenceAssemblySource">
    <Error Condition="'$(AssemblyName)' == 'Odd'" Text="No generator" />
    <WriteLinesToFile Condition="Exists('../ref')" File="../ref/$(AssemblyName).cs" Lines="// From $(TargetFileName)" Overwrite="true" />
    <WriteLinesToFile Condition="!Exists('../ref')" File="../../ref/$(AssemblyName).cs" Lines="// From $(TargetFileName)" Overwrite="true" />
  </Target></Project>`;
  const strict = { properties: "<TreatWarningsAsErrors>true</TreatWarningsAsErrors>" };
  const base = inEachLayout(({ files, tests }) => ({ ...files, [tests]: "Does not compile." }), strict);
  const members = '/// <summary>See <see cref="Nowhere"/>.</summary>\npublic const int A = 1;\npublic const int B = 2;';
  const result = await validate(
    { ...base, "Directory.Build.targets": target },
    {
      ...inEachLayout(({ source }) => ({ [source]: wordsSource(members) })),
      "src/libraries/Odd/src/Odd.csproj": projectFile(),
    },
    false,
  );
  expect(result.said.filter((line) => line.startsWith("error"))).toEqual([
    expect.stringMatching(/^error build: The reference source of `Odd` could not be generated.*No generator/),
  ]);
  for (const { make, own, name } of LAYOUTS) {
    expect(result.refFiles[own(make().ref)]).toBe(`// From ${name}.dll\n`);
    expect(result.libraries.find((library) => library.name === name)).toMatchObject({
      added: [{ name: "A" }, { name: "B" }],
      undocumented: [own("Words.B")],
    });
  }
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

test("a base that does not build is named as the cause, and its library is not shown as new", async () => {
  const { project, source } = ordinaryLibrary();
  const files = { [project]: "<Project", [source]: wordsSource() };
  const result = await validate(files, { [source]: wordsSource(REVERSE) }, false);
  expect(result.said).toEqual([expect.stringMatching(/^error build: The base does not build here.* MSB4025 /)]);
  expect(result.libraries).toEqual([]);
});
