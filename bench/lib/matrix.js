// Times one small program on seven releases: Reprobot against `dotnet build` and running each result.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs, promisify } from "node:util";
import { repro } from "../../dist/features/repro/repro.js";
import { icuVersion } from "../../dist/platform/runtimes/icu.js";
import { bundled } from "../../dist/platform/support/paths.js";
import { readSettings } from "../../dist/platform/support/settings.js";
import { majorOf, targetFramework } from "../../dist/platform/support/versions.js";
import { Toolchain } from "../../dist/platform/toolchain.js";
import { medians, timed, timedSideBySide } from "./timing.js";

// Every release that SDK 10 can build for.
const RELEASES = ["3.1", "5", "6", "7", "8", "9", "10"];
const WARM_UP_ROUNDS = 3;
// After a job, Reprobot sets up its next sandboxes. That must not run during the next thing that is timed.
const SETTLE_MS = 500;

const exec = promisify(execFile);
const { values } = parseArgs({ options: { rounds: { type: "string", default: "15" } } });
const settings = readSettings();
const toolchain = new Toolchain({ ...settings, longLived: true });
const context = { toolchain, settings, allowedPackages: settings.allowedPackages, progress() {} };
const runtimes = await toolchain.catalogue.resolve(RELEASES, console.error);
const icu = icuVersion();
const folder = mkdtempSync(path.join(tmpdir(), "reprobot-matrix-"));

// A new number each time, so that no cache has seen the source.
let seed = Date.now() % 1_000_000;
function newProgram() {
  seed++;
  return {
    source: `using System;\nusing System.Linq;\n\nvar numbers = Enumerable.Range(${seed}, 10).ToArray();\nConsole.WriteLine(numbers.Max());\n`,
    prints: `${seed + 9}\n`,
  };
}

function check(outputs, { prints }) {
  if (outputs.length !== RELEASES.length || outputs.some((output) => output !== prints))
    throw new Error(`Wrong outputs: ${JSON.stringify(outputs)}`);
}

/** An ordinary side-by-side installation, and a restored project that targets all of it. */
async function prepareBaseline() {
  cpSync(toolchain.sdk.dotnet, `${folder}/root/dotnet`);
  cpSync(`${toolchain.sdk.root}/host`, `${folder}/root/host`, { recursive: true });
  for (const { sharedFolder } of runtimes)
    cpSync(`${sharedFolder}/Microsoft.NETCore.App`, `${folder}/root/shared/Microsoft.NETCore.App`, { recursive: true });
  const packs = runtimes.map(
    ({ version, core }) =>
      `<KnownFrameworkReference Update="@(KnownFrameworkReference->WithMetadataValue('Identity', 'Microsoft.NETCore.App')->WithMetadataValue('TargetFramework', '${targetFramework(version)}'))" Condition="'$(TargetFramework)' == '${targetFramework(version)}'" TargetingPackVersion="${core.referencePack}" />`,
  );
  mkdirSync(`${folder}/app`);
  writeFileSync(
    `${folder}/app/app.csproj`,
    `<Project Sdk="Microsoft.NET.Sdk">
      <PropertyGroup>
        <OutputType>Exe</OutputType>
        <TargetFrameworks>${runtimes.map(({ version }) => targetFramework(version)).join(";")}</TargetFrameworks>
        <LangVersion>latest</LangVersion>
        <UseAppHost>false</UseAppHost>
        <CheckEolTargetFramework>false</CheckEolTargetFramework>
        <NuGetAudit>false</NuGetAudit>
        <DisableTransitiveFrameworkReferenceDownloads>true</DisableTransitiveFrameworkReferenceDownloads>
      </PropertyGroup>
      <ItemGroup>${packs.join("")}</ItemGroup>
    </Project>`,
  );
  await dotnet("restore");
}

function dotnet(...args) {
  return exec(toolchain.sdk.dotnet, args, { cwd: `${folder}/app` }).catch((error) =>
    Promise.reject(new Error(error.stdout || error.message)),
  );
}

async function runBuilt({ version }) {
  const env = { LANG: "C.UTF-8", ...(majorOf(version) < 6 && { CLR_ICU_VERSION_OVERRIDE: icu }) };
  const program = `${folder}/app/bin/Release/${targetFramework(version)}/app.dll`;
  return (await exec(`${folder}/root/dotnet`, [program], { env })).stdout;
}

async function round() {
  const [built, served, called] = [newProgram(), newProgram(), newProgram()];
  writeFileSync(`${folder}/app/Program.cs`, built.source);
  writeFileSync(`${folder}/called.cs`, called.source);
  const build = await timed(() => dotnet("build", "--no-restore", "-c", "Release"));
  const run = await timed(async () => {
    const outputs = [];
    for (const runtime of runtimes) outputs.push(await runBuilt(runtime));
    check(outputs, built);
  });
  const limit = await timedSideBySide(runtimes, runBuilt);
  const node = await timed(() => exec(process.execPath, ["-e", ""]));
  const service = await timed(async () => {
    const { runs } = await toolchain.doWork(undefined, () =>
      repro({ title: "", body: `\`\`\`csharp\n${served.source}\`\`\`` }, { runtimes: RELEASES }, context),
    );
    check(
      runs.map(({ output }) => output),
      served,
    );
  });
  await sleep(SETTLE_MS);
  const cli = await timed(async () => {
    const args = [
      bundled("bin/reprobot.js"),
      "repro",
      `${folder}/called.cs`,
      "--runtimes",
      RELEASES.join(","),
      "--json",
    ];
    check(
      JSON.parse((await exec(process.execPath, args)).stdout).runs.map(({ output }) => output),
      called,
    );
  });
  await sleep(SETTLE_MS);
  return { baseline: build + run, limit, cliLimit: limit + node, service, cli };
}

try {
  await prepareBaseline();
  const times = await medians(round, { warmUp: WARM_UP_ROUNDS, rounds: Number(values.rounds) });
  console.log(`Medians of ${values.rounds} rounds on ${cpus().length} x ${cpus()[0].model}`);
  for (const [name, label] of Object.entries({
    baseline: "dotnet build for seven targets, warm, and running each result",
    service: "Reprobot, warm service",
    limit: "its limit: the built programs side by side, with no sandbox",
    cli: "Reprobot, one CLI call",
    cliLimit: "its limit: the same, and starting Node",
  })) {
    const ratio = (times.baseline / times[name]).toFixed(1);
    console.log(`${times[name].toFixed(0).padStart(6)} ms ${ratio.padStart(5)} times as fast  ${label}`);
  }
} finally {
  await toolchain.close();
  await dotnet("build-server", "shutdown");
  rmSync(folder, { recursive: true, force: true });
}
