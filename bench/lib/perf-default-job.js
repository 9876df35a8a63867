// Times a CLI call against BenchmarkDotNet's default job, on one benchmark and the same two runtimes.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { BENCHMARK_DOT_NET } from "../../dist/features/perf/measure/harness.js";
import { median } from "../../dist/features/perf/measure/statistics.js";
import { bundled } from "../../dist/platform/support/paths.js";
import { targetFramework } from "../../dist/platform/support/versions.js";

// .NET 9 takes the first distinct item without making a set.
const RELEASES = ["8", "9"];
const CLASS = `public class Orders
{
    readonly int[] amounts = Enumerable.Range(0, 1000).ToArray();

    [Benchmark]
    public int Smallest() => amounts.Distinct().First();
}
`;
const CALLS_A_ROUND = 3;

const exec = promisify(execFile);

/** An ordinary installation that has both runtimes, and a restored project as BenchmarkDotNet's guide sets it up. */
async function prepareBaseline(folder, runtimes, { sdk }) {
  const root = `${folder}/root`;
  cpSync(sdk.dotnet, `${root}/dotnet`);
  for (const part of readdirSync(sdk.root).filter((name) => !["dotnet", "shared"].includes(name)))
    symlinkSync(`${sdk.root}/${part}`, `${root}/${part}`);
  for (const shared of [`${sdk.root}/shared`, ...runtimes.map(({ sharedFolder }) => sharedFolder)])
    cpSync(`${shared}/Microsoft.NETCore.App`, `${root}/shared/Microsoft.NETCore.App`, { recursive: true });
  const frameworks = runtimes.map(({ version }) => targetFramework(version));
  mkdirSync(`${folder}/app`);
  writeFileSync(
    `${folder}/app/app.csproj`,
    `<Project Sdk="Microsoft.NET.Sdk">
      <PropertyGroup>
        <OutputType>Exe</OutputType>
        <TargetFrameworks>${frameworks.join(";")}</TargetFrameworks>
        <ImplicitUsings>enable</ImplicitUsings>
        <UseAppHost>false</UseAppHost>
        <NuGetAudit>false</NuGetAudit>
      </PropertyGroup>
      <ItemGroup><PackageReference Include="${BENCHMARK_DOT_NET.id}" Version="${BENCHMARK_DOT_NET.version}" /></ItemGroup>
    </Project>`,
  );
  writeFileSync(
    `${folder}/app/Program.cs`,
    `using BenchmarkDotNet.Attributes;\nBenchmarkDotNet.Running.BenchmarkSwitcher.FromAssembly(typeof(Orders).Assembly).Run(args);\n${CLASS}`,
  );
  const env = { ...process.env, DOTNET_ROOT: root, PATH: `${root}:${process.env.PATH}`, MSBUILDDISABLENODEREUSE: "1" };
  const dotnet = (...args) =>
    exec(`${root}/dotnet`, args, { cwd: `${folder}/app`, env, maxBuffer: 1 << 26 }).catch((error) =>
      Promise.reject(new Error(error.stdout || error.message)),
    );
  // Downloads and the project's own build are not counted.
  await dotnet("build", "-c", "Release", "-f", frameworks[0], "-p:UseSharedCompilation=false");
  return async () => {
    const app = `bin/Release/${frameworks[0]}/app.dll`;
    const { stdout } = await dotnet(app, "--filter", "*", "--runtimes", ...frameworks);
    const means = stdout.match(/^Mean = [^,]+/gm) ?? [];
    if (new Set(means).size < 2 || !runtimes.every(({ version }) => stdout.includes(`Runtime=.NET ${version}`)))
      throw new Error(`BenchmarkDotNet did not measure both runtimes:\n${stdout.slice(-4000)}`);
    return [...new Set(means)].join(", ");
  };
}

async function callReprobot(folder, runtimes) {
  // New source each time, so that no cache has seen it.
  writeFileSync(`${folder}/orders.cs`, `${CLASS}// ${Date.now()}\n`);
  const versions = runtimes.map(({ version }) => version).join();
  const args = [bundled("bin/reprobot.js"), "perf", `${folder}/orders.cs`, "--runtimes", versions, "--json"];
  const { verdict, reason } = JSON.parse((await exec(process.execPath, args)).stdout);
  if (verdict !== "improvement") throw new Error(`The verdict is ${verdict}: ${reason}`);
  return reason;
}

async function timed(label, work) {
  const startedAt = performance.now();
  const found = await work();
  const seconds = (performance.now() - startedAt) / 1000;
  console.log(`  ${label}: ${seconds.toFixed(1)} s. ${found}`);
  return seconds;
}

export async function againstDefaultJob(rounds, { toolchain }) {
  const runtimes = await toolchain.catalogue.resolve(RELEASES, console.error);
  const folder = mkdtempSync(path.join(tmpdir(), "reprobot-perf-"));
  try {
    const defaultJob = await prepareBaseline(folder, runtimes, toolchain);
    await timed("Reprobot's first call, which may download and is not counted", () => callReprobot(folder, runtimes));
    const [theirs, ours] = [[], []];
    for (let round = 0; round < rounds; round++) {
      theirs.push(await timed("The default job", defaultJob));
      for (let call = 0; call < CALLS_A_ROUND; call++)
        ours.push(await timed("Reprobot", () => callReprobot(folder, runtimes)));
    }
    const ratio = median(theirs) / median(ours);
    console.log(
      `A CLI call with its profile ends after ${median(ours).toFixed(1)} s, and the default job after ${median(theirs).toFixed(1)} s:`,
      `${ratio.toFixed(1)} times sooner. Target: 5.`,
    );
    return ratio >= 5;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
