import { expect, onTestFinished, test } from "vitest";
import { gitRepository, projectFile } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { PROJECT, SOURCE, words } from "../../helpers/library.js";
// What real repositories do in their builds.
import { settings, useTool } from "../../helpers/tools.js";

const STAMP = "public static string Stamp => typeof(Words).Assembly.GetName().Version.ToString();";

async function branchOf(repository, code = "Words.Stamp", overrides = {}) {
  const evidence = await useTool(
    "repro",
    `Console.Write(${code});`,
    { repo: repository.folder, runtimes: ["10"] },
    overrides,
  );
  return { ...evidence, printed: evidence.branch?.output, problems: evidence.buildProblems?.join(" ") };
}

function repositoryWith(files) {
  return gitRepository({ [SOURCE]: words(false, STAMP), ...files });
}

test("central versions, a pinned SDK, MinVer, a lost key, warnings as errors, and targets that cannot be built here", async () => {
  const repository = repositoryWith({
    "global.json": '{ // pinned\n "sdk": { "version": "6.0.100", "rollForward": "disable" } }',
    "Acme.slnx": `<Solution><Project Path="${PROJECT}" /></Solution>`,
    "Directory.Packages.props":
      '<Project><PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally></PropertyGroup><ItemGroup><GlobalPackageReference Include="MinVer" Version="6.0.0" /><PackageVersion Include="System.Memory" Version="4.5.5" /></ItemGroup></Project>',
    "Directory.Build.props":
      "<Project><PropertyGroup><TreatWarningsAsErrors>true</TreatWarningsAsErrors><WarningsAsErrors>CS0168</WarningsAsErrors><MinVerTagPrefix>v</MinVerTagPrefix><SignAssembly>true</SignAssembly><AssemblyOriginatorKeyFile>secret.snk</AssemblyOriginatorKeyFile></PropertyGroup></Project>",
    [PROJECT]: `<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFrameworks>net462; netstandard2.0;
      net8.0-android;net8.0-windows;net99.0</TargetFrameworks></PropertyGroup><ItemGroup><PackageReference Include="System.Memory" /><PackageReference Include="Unserved.Analyzers" VersionOverride="1.0.0" PrivateAssets="all" /></ItemGroup>
      <Target Name="Ask" BeforeTargets="CoreCompile"><Exec Command="git describe --tags &amp;&amp; dotnet --version &amp;&amp; ! grep -ri secret ../../.git/config" /></Target></Project>`,
    "src/Acme.Text/Loose.cs": "class Loose { System.ReadOnlySpan<char> Warn() { int unused; return default; } }",
    "src/Acme.Text/Texts.resx": resources("yes"),
    "src/Acme.Text/Texts.de.resx": resources("ja"),
  });
  repository.git("remote", "add", "origin", "https://me:secret@github.com/acme/widgets.git");
  repository.git("tag", "v3.1.0");
  const german =
    'new System.Resources.ResourceManager("Acme.Text.Texts", typeof(Words).Assembly).GetString("Yes", new CultureInfo("de"))';
  expect(await branchOf(repository, `Words.Stamp + " ".AsSpan().ToString() + ${german}`)).toMatchObject({
    printed: "3.0.0.0 ja",
    problems: expect.stringMatching(/^The feed lacks `Unserved.Analyzers`, so/),
  });
});

function resources(text) {
  return `<root><data name="Yes"><value>${text}</value></data></root>`;
}

test.each([
  [
    "Nerdbank.GitVersioning",
    "3.6.133",
    { "version.json": '{ "version": "2.5" }' },
    "ThisAssembly.AssemblyVersion",
    "2.5.0.0",
  ],
  ["GitVersion.MsBuild", "6.8.2", {}, "GitVersionInformation.Major", "0"],
])("%s finds the git data that it needs", async (id, version, files, own, printed) => {
  const repository = repositoryWith({
    ...files,
    [PROJECT]: projectFile({ packages: { [id]: version, "Microsoft.SourceLink.GitHub": "8.0.0" } }),
    [SOURCE]: words(false, `public static string Stamp => ${own};`),
  });
  expect(await branchOf(repository)).toMatchObject({ printed, problems: "" });
});

test("a generator and a tool for an older runtime in the same repository, and .NET's generators where code calls on them", async () => {
  const repository = repositoryWith({
    "tools/Make/Make.csproj": projectFile({
      frameworks: "net8.0",
      properties: "<OutputType>Exe</OutputType><UseAppHost>false</UseAppHost>",
    }),
    "tools/Make/Program.cs":
      'System.IO.File.WriteAllText(args[0], "partial class Made { [System.Text.RegularExpressions.GeneratedRegex(\\"tool\\")] public static partial System.Text.RegularExpressions.Regex By(); }", System.Text.Encoding.Unicode);',
    "src/Acme.Gen/Acme.Gen.csproj": projectFile({
      frameworks: "netstandard2.0",
      properties: "<IsRoslynComponent>true</IsRoslynComponent>",
      packages: { "Microsoft.CodeAnalysis.CSharp": "4.8.0" },
    }),
    "src/Acme.Gen/Gen.cs": `using Microsoft.CodeAnalysis; [Generator] public class Gen : IIncrementalGenerator { public void Initialize(IncrementalGeneratorInitializationContext context) =>
      context.RegisterPostInitializationOutput(made => made.AddSource("G.cs", "class Generated { public const string By = \\"generator\\"; }")); }`,
    [PROJECT]: `<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup><ItemGroup>
      <ProjectReference Include="../Acme.Gen/Acme.Gen.csproj" OutputItemType="Analyzer" ReferenceOutputAssembly="false" />
      <ProjectReference Include="../../tools/Make/Make.csproj" ReferenceOutputAssembly="false" /></ItemGroup>
      <Target Name="Make" BeforeTargets="CoreCompile"><Exec Command="dotnet $(SolutionDir)tools/Make/bin/Release/net8.0/Make.dll obj/Made.cs" /><ItemGroup><Compile Include="obj/Made.cs" /></ItemGroup></Target>
<Target Name="Idle" AfterTargets="CoreCompile"><Error Text="An idle generator was loaded." Condition="'%(Analyzer.Filename)' == 'System.Text.Json.SourceGeneration'" /></Target></Project>`,
    [SOURCE]: words(false, "public static string Stamp => Made.By() + Generated.By;"),
  });
  expect(await branchOf(repository)).toMatchObject({ printed: "toolgenerator", problems: "" });
});

test("a submodule comes only from a public repository on the configured GitHub", async () => {
  const github = await new GitHub().start();
  onTestFinished(() => github.stop());
  const address = `http://${github.env.GHE_HOST}`;
  const shared = gitRepository({ "Shared.cs": 'class Shared { public const string By = "submodule"; }' });
  for (const name of ["acme/open", "acme/closed"]) github.host(shared.folder, name);
  github.public.add("acme/open");
  async function withSubmodule(url) {
    const repository = repositoryWith({
      [PROJECT]: projectFile(),
      [SOURCE]: words(false, "public static string Stamp => Shared.By;"),
      ".gitmodules": `[submodule "s"]\npath = src/Acme.Text/shared\nurl = ${url}\n`,
    });
    repository.git("remote", "add", "origin", `${address}/acme/widgets.git`);
    repository.git("update-index", "--add", "--cacheinfo", `160000,${shared.first},src/Acme.Text/shared`);
    repository.git("commit", "-m", "Add a submodule");
    return branchOf(repository, undefined, { settings: { ...settings, github: address } });
  }
  expect((await withSubmodule("../open.git")).printed).toBe("submodule");
  expect(await withSubmodule(`${address}/acme/closed.git`)).toMatchObject({
    libraryUnavailable: true,
    problems: expect.stringContaining("The submodule `src/Acme.Text/shared` could not be fetched"),
  });
});

test.each([
  [projectFile({ frameworks: "net99.0" }), /cannot target \.NET 99\.0\. Install a newer \.NET SDK\.$/],
  [projectFile({ packages: { "System.Nowhere": "1.0.0" } }), /The feed lacks `System\.Nowhere`\. Add a source/],
  [
    projectFile({ packages: { "Newtonsoft.Json": "12.9.9" }, properties: "<DefineConstants>BREAK</DefineConstants>" }),
    /The feed lacks `Newtonsoft\.Json 12\.9\.9`, so the build took a later version.* That may be the cause/,
  ],
])("a failed build gets one cause and its remedy: %#", async (project, cause) => {
  const repository = repositoryWith({
    [PROJECT]: project,
    "src/Acme.Text/Break.cs": "#if BREAK\n#error broken\n#endif",
  });
  expect((await branchOf(repository)).problems).toMatch(cause);
});
