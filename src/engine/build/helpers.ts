// Our own code that runs beside a program. It is compiled for each release, once.
import { readFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { PLAIN_COMPILATION } from "../../platform/compiler/compiler-protocol.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { frameworkAssets } from "../../platform/runtimes/reference-packs.js";
import { contentHash } from "../../platform/support/hash.js";
import { bundled } from "../../platform/support/paths.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Toolchain } from "../../platform/toolchain.js";

const sources = new Map<string, string>();

export function guestSource(file: string): string {
  const text = sources.get(file) ?? readFileSync(bundled("dotnet/guest", file), "utf8");
  sources.set(file, text);
  return text;
}

export function startupHook(toolchain: Toolchain, runtime: Runtime): Promise<Buffer> {
  return guestLibrary(toolchain, runtime, "Reprobot.Hook", ["StartupHook.cs"]);
}

export async function guestLibrary(
  { home, packages, compiler }: Toolchain,
  runtime: Runtime,
  name: string,
  files: string[],
): Promise<Buffer> {
  const folder = path.join(home, "hooks", contentHash(...files.map(guestSource), majorOf(runtime.version)));
  await ensureFolder(folder, async (partial) => {
    const { references } = await frameworkAssets(packages, runtime, false);
    const sources = Object.fromEntries(files.map((file) => [file, guestSource(file)]));
    const request = { ...PLAIN_COMPILATION, name, library: true, references, sources };
    const { assembly, diagnostics } = await compiler.compile(request);
    if (!assembly) throw new Error(`${name} does not build: ${diagnostics[0]?.message}`);
    await writeFile(path.join(partial, "hook.dll"), assembly);
  });
  return readFile(path.join(folder, "hook.dll"));
}
