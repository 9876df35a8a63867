import { afterAll, expect, test } from "vitest";
import { reproTool } from "../../../src/features/repro/index.js";
import { runTool } from "../../../src/features/tool.js";

import { toMarkdown } from "../../../src/platform/page/markdown.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { cli } from "../../helpers/cli.js";
import { assemblyOf, startFeed } from "../../helpers/feed.js";
import { bugForm, csharp, output } from "../../helpers/reports.js";

/** `Count` is wrong from 2.2.0 to 2.5.0, `First` throws from 2.4.0 on, and 1.0.0 has neither. */
function library(version) {
  const members = `public static int Count(this string text) => text.Split(' ').Length${version >= "2.2" && version < "2.6" ? " + 1" : ""};
    public static string First(string text) => ${version >= "2.4" ? "Parser.Next(text)" : "text"};
    public static string Release() => System.Environment.Version.Major < 8 ? "old" : "new";`;
  return `namespace Acme.Words { public static class Counting { ${version === "1.0.0" ? "" : members} } }
    namespace Acme.Text { public class Timer { public override string ToString() => "Acme's"; } public static class Info { public static string Version => "${version}"; } }
    namespace Acme.Words { static class Parser {
      [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
      public static string Next(string text) => throw new System.InvalidOperationException("No word is left."); } }`;
}

const VERSIONS = ["1.0.0", "2.0.0", "2.1.0", "2.2.0", "2.3.0", "2.4.0", "2.5.0", "2.6.0", "2.7.0"];
const sink = (version, range) => ({
  ...{ id: "Acme.Text.Sink", version, dependencies: { "Acme.Text": range } },
  source: `namespace Acme.Sinks { public static class Sink { public static string Name => "sink ${version}"; } }`,
});
const feed = await startFeed([
  ...VERSIONS.map((version, index) => ({
    id: "Acme.Text",
    version,
    source: library(version),
    published: `${2020 + index}-01-01T00:00:00Z`,
  })),
  { id: "Acme.Text", version: "2.8.0", source: library("2.3.0"), listed: false },
  sink("0.1.0", "[2.0.0, 2.4.0)"),
  sink("0.2.0", "2.4.0"),
  {
    ...{ id: "Acme.Extras", version: "1.0.0" },
    files: {
      "buildTransitive/net8.0/Acme.Extras.targets": Buffer.from(
        '<Project><ItemGroup><Reference Include="$(MSBuildThisFileDirectory)Acme.Added.dll" /></ItemGroup></Project>',
      ),
      "buildTransitive/net8.0/Acme.Added.dll": await assemblyOf("Acme.Added", "public class Added { }"),
      "buildTransitive/net8.0/Acme.Task.dll": await assemblyOf("Acme.Task", "public class BuildTask { }"),
    },
  },
]);
const settings = { ...readSettings(), home: feed.home };
const toolchain = new Toolchain(settings);
afterAll(() => toolchain.close().finally(feed.close));

async function run(report, options = {}, more = {}) {
  const steps = [];
  const context = { toolchain, settings, allowedPackages: ["Acme.*"], progress: (line) => steps.push(line) };
  const body = typeof report === "string" ? report : bugForm(report);
  const evidence = await runTool(
    reproTool,
    { title: "", body, ...more },
    { package: ["Acme.Text"], ...options },
    context,
  );
  return { ...reproTool.output.parse(evidence), comment: toMarkdown(reproTool.page(evidence)), steps };
}

const MISCOUNT = { code: 'Console.WriteLine("a b".Count());', expected: output("2"), actual: output("3") };
const standings = ({ packageComparison }) =>
  Object.fromEntries(packageComparison.runs.map((one) => [one.version, one.standing]));

test("a report with no usings and no package gets where it broke and where it was fixed", async () => {
  const code = 'Console.WriteLine(Counting.Count("a b"));';
  const evidence = await run({ ...MISCOUNT, code, configuration: "Version: 2.4" });
  expect(evidence).toMatchObject({
    verdict: "reproduced",
    regression: null,
    packageComparison: { regression: { lastGood: "2.1.0", firstBad: "2.2.0" }, fixedIn: "2.6.0" },
  });
  expect(evidence.comment).toMatch(/^\*\*Reproduced\. Broke in `Acme\.Text` 2\.2\.0, and is fixed in 2\.6\.0\.\*\*/);
  // The fix is searched for first.
  expect(evidence.steps.find((line) => line.startsWith("Narrowing"))).toMatch(/2\.[56]\.0$/);
  expect(evidence.comment).not.toContain("| Runtime");
  expect(evidence.runs.map(({ runtime }) => runtime)).toEqual([
    expect.stringMatching(/^3\.1\./),
    toolchain.catalogue.installed().at(-1),
  ]);
  expect(standings(evidence)).not.toHaveProperty(["2.8.0"]);
});

test("with no version named, older ones are looked at, and a call is taken out of a sentence", async () => {
  const evidence = await run(
    `Calling Counting.Count("a b") is off.\n\nExpected:\n${output("2")}\nActual:\n${output("3")}`,
  );
  expect(evidence.packageComparison).toMatchObject({ regression: { firstBad: "2.2.0" }, fixedIn: "2.6.0" });
  expect(standings(evidence)["1.0.0"]).toBe("unknown");
});

test("the library's frames count as the framework's do", async () => {
  const actual = output(
    "System.InvalidOperationException: No word is left.\n   at Acme.Words.Parser.Next(String text)",
  );
  const evidence = await run({ code: 'Counting.First("a");', actual, description: "After updating to 2.7.0." });
  expect(evidence.frames[0]).toBe("Acme.Words.Parser.Next");
  expect(evidence.packageComparison).toMatchObject({
    regression: { lastGood: "2.3.0", firstBad: "2.4.0" },
    fixedIn: null,
  });
});

test("the library's name goes before the framework's, even where both are imported", async () => {
  for (const usings of ["", "using System.Threading;\nusing Acme.Text;\n"]) {
    const evidence = await run(
      { code: `${usings}Console.Write(typeof(Timer).Namespace);`, configuration: "latest" },
      { runtimes: ["8"] },
    );
    expect(evidence.runs[0].output).toBe("Acme.Text");
  }
});

test('"latest" is the version that was out when the issue was filed', async () => {
  const code = 'Console.WriteLine(Counting.Count("a b"));';
  const report = { ...MISCOUNT, code, description: "On the latest release." };
  const old = await run(report, { runtimes: ["8"] }, { createdAt: Date.UTC(2024, 5) });
  expect(old).toMatchObject({ verdict: "reproduced", packageComparison: { subject: { reported: ["2.3.0"] } } });
  expect((await run(report, { runtimes: ["8"] })).verdict).toBe("not-reproduced");
});

test("a companion moves to the version that fits", async () => {
  const code = 'Console.Write($"{Info.Version} {Sink.Name}");';
  const evidence = await run(
    { code, configuration: "Version: 2.1.0" },
    { package: ["Acme.Text", "Acme.Text.Sink"], runtimes: ["8"] },
  );
  expect(evidence.packageComparison.runs.map((one) => one.output)).toEqual(
    expect.arrayContaining(["2.3.0 sink 0.1.0", "2.4.0 sink 0.2.0"]),
  );
});

test("the axis of .NET is shown where the result depends on it", async () => {
  const evidence = await run({
    code: "Console.Write(Counting.Release());",
    expected: output("old"),
    actual: output("new"),
    configuration: "v2.7",
  });
  expect(evidence.regression).toEqual({ lastGood: expect.stringMatching(/^7\./), firstBad: "8.0.0" });
  expect(evidence.packageComparison.regression).toBeNull();
  expect(evidence.comment).toContain("| Runtime");
});

test("a failure that comes and goes names no regression between versions", async () => {
  const code =
    '_ = Info.Version;\nif (Guid.NewGuid().ToByteArray()[0] < 128) throw new TimeoutException("Lost the race.");';
  const report = { code, actual: output("System.TimeoutException: Lost the race."), configuration: "2.4.0" };
  const { verdict, packageComparison } = await run(report, { runtimes: ["8"], repeat: 12 });
  expect([verdict, packageComparison.runs.length > 1]).toEqual(["reproduced", true]);
  expect(packageComparison).toMatchObject({ regression: null, fixedIn: null });
});

test("NuGet's ranges hold for a snippet, and so do the references of a package's targets", async () => {
  const project = (id, version) => `\`\`\`xml\n<PackageReference Include="${id}" Version="${version}" />\n\`\`\`\n`;
  const ran = async (id, version, code) =>
    (await run(`${project(id, version)}\`\`\`cs\n${code}\n\`\`\``, { package: undefined, runtimes: ["8"] })).runs[0];
  const version = "Console.Write(Acme.Text.Info.Version);";
  expect((await ran("Acme.Text", "(2.1.0, 3.0.0)", version)).output).toBe("2.2.0");
  expect((await ran("Acme.Text", "2.*", version)).output).toBe("2.7.0");
  expect((await ran("Acme.Text", "2.8.0", version)).packages).toEqual([{ id: "Acme.Text", version: "2.8.0" }]);
  expect((await ran("Acme.Extras", "1.0.0", "Console.Write(new Added());")).output).toBe("Added");
  expect((await ran("Acme.Extras", "1.0.0", "Console.Write(new BuildTask());")).outcome).toBe("build-error");
});

test("only the command line allows a package by naming it", async () => {
  await expect(run(MISCOUNT, { package: ["Other.Text"] })).rejects.toThrow(
    "`Other.Text` is not among the allowed packages",
  );
  await expect(run(MISCOUNT, { package: ["Acme.Missing"] })).rejects.toThrow("The feed has no package `Acme.Missing`");
  const args = ["repro", "-", "--package", "Acme.Text", "--runtimes", "8", "--json"];
  const { stdout } = await cli(args, {
    input: "```cs\nConsole.Write(Info.Version);\n```",
    env: { REPROBOT_HOME: feed.home },
  });
  expect(JSON.parse(stdout).runs[0].output).toBe("2.7.0");
});

test("a feed that fails is an error, and never a statement about the report", async () => {
  const own = new Toolchain(settings);
  const body = bugForm({ code: "#:package Acme.Late\nConsole.Write(new Late());", actual: "`Late`" });
  const repro = (one) =>
    runTool(
      reproTool,
      { title: "", body },
      { runtimes: ["8"] },
      { toolchain: one, settings, allowedPackages: ["Acme.*"], progress() {} },
    );
  await feed.publish({ id: "Acme.Late", version: "1.0.0", source: "public class Late { }" });
  feed.failing = true;
  const error = await repro(own)
    .catch((thrown) => thrown)
    .finally(() => own.close());
  feed.failing = false;
  expect(error).toMatchObject({ code: "feed" });
  expect((await repro(toolchain)).verdict).toBe("reproduced");
});

test("the first version with the expected result is found, though silent ones lie on both sides", async () => {
  const shown = [19, 0, 0, 0, 0, 18, 18, 18, 18, 18, 18, 18, 18, 0];
  for (const [minor, code] of shown.entries())
    await feed.publish({
      ...{ id: "Acme.Codes", version: `1.${minor}.0` },
      source: `namespace Acme.Codes { public static class Errors { public static void Show() { ${code ? `System.Console.WriteLine("Error code: ${code} ${code === 19 ? 1299 : code}");` : ""} } } }`,
    });
  const report = `${csharp("Errors.Show();")}\n\nIt throws an InvalidOperationException with the wrong code. This prints 19 and 1299 instead of printing 18 and 18.`;
  const { packageComparison } = await run(report, { package: ["Acme.Codes"], runtimes: ["8"] });
  expect(packageComparison.fixedIn).toBe("1.5.0");
});
