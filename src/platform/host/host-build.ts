import { readdirSync, readFileSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../cache/atomic-folder.js";
import { SetupError } from "../support/errors.js";
import { contentHash } from "../support/hash.js";
import { runDotnet } from "../support/own-process.js";
import { bundled } from "../support/paths.js";
import type { Progress } from "../support/progress.js";
import type { Sdk } from "./sdk.js";

export const HOST_ASSEMBLY = "Reprobot.Host.dll";

const BUILD_MS = 15 * 60_000;
// Nothing in a parent folder may join the build, and it needs no package.
const ISOLATION = {
  "Directory.Build.props": "<Project />",
  "Directory.Build.targets": "<Project />",
  "Directory.Packages.props": "<Project />",
  "global.json": "{}",
  "NuGet.Config": "<configuration><packageSources><clear /></packageSources></configuration>",
};

export function hostFolder(home: string, sdk: Sdk): string {
  return path.join(home, "host", contentHash(sdk.version, hostSources()));
}

export async function ensureHost(home: string, sdk: Sdk, progress: Progress): Promise<string> {
  const target = hostFolder(home, sdk);
  await ensureFolder(target, async (folder) => {
    progress("Building the compiler host");
    const source = path.join(folder, "source");
    for (const [name, text] of [...hostSources(), ...Object.entries(ISOLATION)]) {
      await mkdir(path.dirname(path.join(source, name)), { recursive: true });
      await writeFile(path.join(source, name), text);
    }
    const args = [
      "build",
      "-c",
      "Release",
      "-o",
      path.join(folder, "bin"),
      "--disable-build-servers",
      "--nologo",
      "-v",
      "quiet",
    ];
    const { ok, output } = await runDotnet(sdk.dotnet, args, source, BUILD_MS);
    if (!ok) throw new SetupError("host-build", `The compiler host did not build: ${output}`);
    await rm(source, { recursive: true });
  });
  return path.join(target, "bin");
}

function hostSources(): [string, string][] {
  const root = bundled("dotnet/host");
  return readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.cs(proj)?$/.test(name) && !/^(bin|obj)\//.test(name))
    .sort()
    .map((name) => [name, readFileSync(path.join(root, name), "utf8")]);
}
