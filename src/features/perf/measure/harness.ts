// BenchmarkDotNet and our runner, for one release.
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { guestSource } from "../../../engine/build/helpers.js";
import { APP_FOLDER } from "../../../engine/run/launcher.js";
import { ensureFolder } from "../../../platform/cache/atomic-folder.js";
import { PLAIN_COMPILATION } from "../../../platform/compiler/compiler-protocol.js";
import { assetsOf } from "../../../platform/nuget/package-assets.js";
import { mountedPath } from "../../../platform/nuget/package-store.js";
import type { Runtime } from "../../../platform/runtimes/catalogue.js";
import { frameworkAssets } from "../../../platform/runtimes/reference-packs.js";
import type { Mount } from "../../../platform/sandbox/spec.js";
import { contentHash } from "../../../platform/support/hash.js";
import type { Toolchain } from "../../../platform/toolchain.js";

export const BENCHMARK_DOT_NET = { id: "BenchmarkDotNet", version: "0.15.8" };
export const RUNNER = "Reprobot.Bench";

// Named one by one. The whole graph would put its own System.Text.Json, System.Collections.Immutable and
// Microsoft.Extensions in place of the runtime's, and those may be what is measured.
const ENGINE = {
  [BENCHMARK_DOT_NET.id]: BENCHMARK_DOT_NET.version,
  "BenchmarkDotNet.Annotations": BENCHMARK_DOT_NET.version,
  Perfolizer: "0.6.1",
  Pragmastat: "3.2.4",
};
/** BenchmarkDotNet needs these only when it runs. A benchmark that brings its own version keeps that. */
const TOOLS = {
  "Microsoft.CodeAnalysis.Common": "4.14.0",
  "Microsoft.CodeAnalysis.CSharp": "4.14.0",
};
const SOURCES = [
  "BenchRunner.cs",
  "BenchStages.cs",
  "BenchClock.cs",
  "BenchProfile.cs",
  "BenchSampler.cs",
  "BenchIl.cs",
];

interface Assemblies {
  references: string[];
  libraries: Mount[];
}

/** What a benchmark is built against. */
export function engineAssemblies(toolchain: Toolchain, runtime: Runtime): Promise<Assemblies> {
  return assembliesOf(toolchain, ENGINE, runtime);
}

/** The runner is compiled for each release, once. */
export async function runnerFor(
  toolchain: Toolchain,
  runtime: Runtime,
): Promise<{ assembly: Buffer; libraries: Mount[] }> {
  const { references, libraries } = await assembliesOf(toolchain, { ...ENGINE, ...TOOLS }, runtime);
  const sources = Object.fromEntries(SOURCES.map((file) => [file, guestSource(file)]));
  const folder = path.join(toolchain.home, "hooks", contentHash(sources, references, runtime.core.referencePack));
  await ensureFolder(folder, async (partial) => {
    const framework = await frameworkAssets(toolchain.packages, runtime, false);
    const request = {
      ...PLAIN_COMPILATION,
      name: RUNNER,
      sources,
      references: [...framework.references, ...references],
    };
    const { assembly, diagnostics } = await toolchain.compiler.compile(request);
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (!assembly)
      throw new Error(`The benchmark runner does not build: ${error?.file}:${error?.line} ${error?.message}`);
    await writeFile(path.join(partial, "runner.dll"), assembly);
  });
  return { assembly: await readFile(path.join(folder, "runner.dll")), libraries };
}

async function assembliesOf(
  { packages }: Toolchain,
  versions: Record<string, string>,
  runtime: Runtime,
): Promise<Assemblies> {
  const stored = await Promise.all(Object.entries(versions).map(([id, version]) => packages.ensure(id, version)));
  const files = stored.flatMap((one) => assetsOf(one, runtime.version).run.map((file) => ({ one, file })));
  return {
    references: files.map(({ one, file }) => mountedPath(one, file)),
    libraries: files.map(({ one, file }) => ({
      source: path.join(packages.root, one.folder, file),
      target: `${APP_FOLDER}/${path.basename(file)}`,
    })),
  };
}
