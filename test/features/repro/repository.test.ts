// A report in a library's own repository, with no settings.
import { readFileSync, writeFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { cli } from "../../helpers/cli.js";
import { startFeed } from "../../helpers/feed.js";
import { folderWith } from "../../helpers/folders.js";
import { gitRepository, projectFile, XUNIT } from "../../helpers/git.js";
import { libraryRepository, miscount, PROJECT, published, SOURCE, words } from "../../helpers/library.js";
import { bugForm, output } from "../../helpers/reports.js";
import { useTool } from "../../helpers/tools.js";

const sink =
  'namespace Acme.Text { public static class Sinks { public static string Loud(this string text) => text + "!"; } }';
const feed = await startFeed([
  ...published(["1.0.0", "1.3.0"]),
  { id: "Acme.Text.Loud", version: "0.1.0", source: sink },
  { id: "Acme.Taken", version: "9.0.0", source: words(true), repository: "https://github.com/other/thing" },
]);
const settings = { ...readSettings(), home: feed.home };
const toolchain = new Toolchain(settings);
afterAll(() => toolchain.close().finally(feed.close));

const acme = libraryRepository({
  "src/Acme.Text.Signed/Acme.Text.Signed.csproj":
    '<Project Sdk="Microsoft.NET.Sdk"><ItemGroup><Compile Include="../Acme.Text/**/*.cs" /></ItemGroup></Project>',
  "src/Acme.Shapes/Acme.Shapes.csproj": projectFile(),
  "src/Acme.Shapes/Square.cs": "namespace Acme.Shapes; public class Square { public int Sides => 4; }",
  "test/Acme.Tests/Acme.Tests.csproj": projectFile({ packages: { ...XUNIT, "Acme.Text.Loud": "0.1.0" } }),
  "test/Acme.Tests/Spec.cs": "static class Spec { }",
});

function use(tool, body, options = {}, more = {}) {
  return useTool(
    tool,
    { title: "Count is off", body, ...more },
    { repo: acme.folder, ...options },
    { toolchain, settings },
  );
}

test("it says where it broke, from the feed and the tags between, and that the default branch has the fix", async () => {
  const evidence = await use("repro", miscount());
  expect(evidence).toMatchObject({
    verdict: "reproduced",
    regression: null,
    packageComparison: {
      id: "Acme.Text",
      regression: { lastGood: "1.1.0", firstBad: "1.2.0" },
      fixedIn: null,
      subject: { tags: ["1.1.0", "1.2.0"] },
    },
    branch: { ref: "main", commit: acme.fix, outcome: "ok", output: "2\n", standing: "good" },
  });
  expect(evidence.comment).toMatch(
    /^\*\*Reproduced\. Broke in `Acme\.Text` 1\.2\.0, and is fixed on `main` but not released\.\*\*/,
  );
  expect(evidence.comment).toContain(`| \`main\` (${acme.fix.slice(0, 7)}) | prints \`2\` |`);
});

test("an attached project is compiled against the branch, where a bug that a release fixed is back", async () => {
  const wider = words(true).replace("int Count", "long Count");
  const { folder, git, commit } = libraryRepository({}, ["1.0.0", "1.3.0"]);
  git("tag", "v1.4.0");
  commit({ [SOURCE]: wider });
  const saved = folderWith({
    "report.md": `# Count is off\n\n${miscount("1.3.0", "")}`,
    "app/App.csproj": projectFile({
      frameworks: "net8.0",
      properties: "<OutputType>Exe</OutputType>",
      packages: { "Acme.Text": "1.3.0" },
    }),
    "app/Program.cs": 'System.Console.WriteLine(Acme.Text.Words.Count("a b"));',
  });
  const args = ["repro", `${saved}/report.md`, "--attach", `${saved}/app`, "--repo", folder, "--runtimes", "10"];
  const { stdout } = await cli([...args, "--markdown"], { env: { REPROBOT_HOME: feed.home } });
  expect(stdout).toMatch(
    /^\*\*Reproduced\. Broke in `Acme\.Text` 1\.3\.0, and is fixed in 1\.4\.0 but back on `main`\.\*\*/,
  );
  expect(stdout).toMatch(/\| `main` \(\w+\) \| prints `3` \|/);
});

test("a ref that is older than the newest release is no fix", async () => {
  const evidence = await use("repro", miscount(), { ref: "v1.0.0" });
  expect(evidence.branch).toMatchObject({ ref: "v1.0.0", standing: "good", ahead: false });
  expect(evidence.comment).not.toMatch(/fixed/i);
});

test("the package is the one that the code binds to, and a companion is found", async () => {
  const shapes = await use("repro", "```cs\nConsole.Write(new Square().Sides);\n```", { runtimes: ["10"] });
  expect(shapes).toMatchObject({ packageComparison: { id: "Acme.Shapes" }, branch: { output: "4" } });
  const loud = await use("repro", '```cs\nConsole.Write(Words.Count("a".Loud()));\n```', { runtimes: ["10"] });
  expect(loud).toMatchObject({
    repairs: expect.arrayContaining(["Referenced `Acme.Text.Loud`"]),
    branch: { output: "1" },
  });
});

test("code that only shares a name with the library runs on the releases of .NET", async () => {
  const code = "var Words = new[] { 1 };\nConsole.Write(Words.Length);";
  expect(await use("repro", `\`\`\`cs\n${code}\n\`\`\``, { runtimes: ["8"] })).toMatchObject({
    status: "ran",
    packageComparison: null,
    branch: null,
  });
});

test("a reporter is not asked for a name that the repository declares", async () => {
  const evidence = await use("repro", miscount("1.3.0", 'Spec.Check(Words.Count("a b"), new Mine());'));
  expect(evidence).toMatchObject({ status: "build-failed", undefinedNames: ["Mine"] });
  expect(evidence.reason).toContain("`Spec`, which the repository declares");
});

test.each([
  ["the commit of an earlier version", "Acme.Forked", ["1.0.0"], "https://github.com/other/thing", true],
  [
    "its name and five of its tags",
    "Acme.Moved",
    ["1.0.0", "1.0.1", "1.0.2", "1.0.3", "1.0.4"],
    "https://github.com/old/widgets",
    false,
  ],
])("a clone that is behind the newest release knows its package by %s", async (_, id, tags, repository, hasCommit) => {
  const behind = libraryRepository({ [PROJECT]: projectFile({ properties: `<PackageId>${id}</PackageId>` }) }, tags);
  for (const one of published(tags, { id, repository, commit: hasCommit ? behind.first : "" })) await feed.publish(one);
  await feed.publish(published(["1.3.0"], { id, repository })[0]);
  const evidence = await use("repro", miscount("1.3.0"), { repo: behind.folder });
  expect(evidence.packageComparison.runs.at(-1)).toMatchObject({ version: "1.3.0", standing: "bad" });
});

test("a package of the same id from another repository is not the library", async () => {
  const claiming = libraryRepository({ [PROJECT]: projectFile({ properties: "<PackageId>Acme.Taken</PackageId>" }) }, [
    "1.2.0",
  ]);
  const evidence = await use("repro", miscount("1.2.0"), { repo: claiming.folder });
  expect(evidence.packageComparison.runs.map(({ version }) => version)).toEqual(["1.2.0"]);
  expect(evidence.comment).toMatch(/^\*\*Reproduced\. Fixed on `main` but not released/);
  expect(evidence.comment).not.toContain("which was not run");
  const later = await use("repro", miscount("1.2.5"), { repo: claiming.folder });
  expect(later.comment).toContain("The report names 1.2.5, which was not run.");
  const naming =
    '```xml\n<PackageReference Include="Acme.Taken" Version="9.0.0" />\n```\n```cs\nConsole.Write(Acme.Text.Words.Count(""));\n```';
  expect(
    (await use("repro", naming, { repo: claiming.folder })).packageComparison.runs.map(({ version }) => version),
  ).toEqual(["1.2.0"]);
});

test("the config names the project, its usings and its companions", async () => {
  const hidden = projectFile({ properties: "<IsPackable>false</IsPackable><AssemblyName>Inner</AssemblyName>" });
  const repository = gitRepository({ [PROJECT]: hidden, [SOURCE]: words(false) });
  const body = '```cs\nConsole.Write(First("a").Loud());\n```';
  expect(await use("repro", body, { repo: repository.folder, runtimes: ["10"] })).toMatchObject({
    status: "build-failed",
    packageComparison: null,
  });
  repository.commit({
    ".github/reprobot.yml": `library:\n  project: ${PROJECT}\n  packages: [Inner]\n  usings: [static Acme.Text.Words]\n  companions: [Acme.Text.Loud]\n`,
  });
  expect((await use("repro", body, { repo: repository.folder, runtimes: ["10"] })).branch.output).toBe("a!");
});

test("minimize, perf and the diagnostics use the library", async () => {
  const code = 'var unused = 1;\nWords.First("a");';
  const throwing = bugForm({
    code,
    actual: output("System.InvalidOperationException: No word is left."),
    configuration: "Version: 1.3.0",
  });
  expect((await use("repro", throwing, { minimize: true })).minimized).toMatch(
    /^using Acme.Text;\s+Words.First\("a?"\);\n$/,
  );
  const log = await use("log", throwing, { preset: ["exceptions"] });
  expect(log.comment).toMatch(/InvalidOperationException[\s\S]*It ran with `Acme.Text` 1.3.0/);
  expect((await use("dump", throwing)).exception.frames[0]).toContain("Acme.Text.Words.First");
  expect((await use("disasm", miscount(), { method: ["Words:Count"], ref: "main" })).listings[0].method).toContain(
    "Words:Count",
  );
  const slower =
    'Slower in 1.3.0 than in 1.0.0.\n```cs\npublic class B { [Benchmark] public int Run() => Words.Count("a b"); }\n```';
  const perf = await use("perf", slower, { explain: false, minutes: 0.05 }, { number: 1 });
  expect(perf.comparisons).toMatchObject([{ base: "Acme.Text 1.0.0", new: "Acme.Text 1.3.0", failures: [] }]);
});

test("a sweep runs again when the branch moves or a version comes out, and shows the library's axis", async () => {
  const repository = libraryRepository({}, ["1.3.0"]);
  repository.commit({ [SOURCE]: words(true) });
  const throwing = (code) =>
    bugForm({
      code,
      actual: output("System.InvalidOperationException: No word is left."),
      configuration: "Version: 1.3.0",
    });
  const issues = [
    miscount(),
    throwing('Words.First("a");'),
    throwing('var text = "b c";\nConsole.Write(Words.First(text));'),
  ];
  const folder = folderWith();
  writeFileSync(
    `${folder}/open.jsonl`,
    issues
      .map((body, at) =>
        JSON.stringify({
          number: at + 1,
          title: ["Count is off", "First throws", "Crash on a phrase"][at],
          body,
          created_at: `2026-01-0${at + 1}T00:00:00Z`,
        }),
      )
      .join("\n"),
  );
  async function sweep() {
    const args = [
      "sweep",
      "--batch",
      `${folder}/open.jsonl`,
      "--repo",
      repository.folder,
      "--runtimes",
      "10",
      "--html",
      `${folder}/grid.html`,
      "--json",
    ];
    const { stdout, stderr } = await cli(args, { env: { REPROBOT_HOME: feed.home } });
    return { ...JSON.parse(stdout), swept: stderr.match(/Sweeping/g)?.length ?? 0 };
  }
  const first = await sweep();
  expect(first).toMatchObject({ swept: 3, fixed: [] });
  expect(first.issues[0]).toMatchObject({ number: 3, duplicateOf: 2, library: { id: "Acme.Text" } });
  expect((await sweep()).swept).toBe(0);
  repository.commit({ [SOURCE]: words(false) });
  expect(await sweep()).toMatchObject({ swept: 3, fixed: [3, 2, 1] });
  expect(readFileSync(`${folder}/grid.html`, "utf8")).toMatch(
    /<th class="cell">1\.3\.0<\/th><th class="cell">main<[\s\S]*fixed in main, not released/,
  );
  await feed.publish({ ...published(["1.4.0"])[0], source: words(false) });
  expect((await sweep()).issues[2]).toMatchObject({ recommendation: "close", library: { fixedIn: "1.4.0" } });
});
