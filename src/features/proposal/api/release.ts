// The API of a .NET release, worked out once and kept on disk.
import { readdirSync, readFileSync } from "node:fs";
import { readdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { ensureFolder } from "../../../platform/cache/atomic-folder.js";
import { PACKAGES_MOUNT } from "../../../platform/nuget/package-store.js";
import { frameworkAssets, isAspNetReference } from "../../../platform/runtimes/reference-packs.js";
import type { Runtime } from "../../../platform/runtimes/runtime.js";
import { contentHash } from "../../../platform/support/hash.js";
import { bundled } from "../../../platform/support/paths.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { type ApiEntry, apiEntrySchema, apiOf } from "./api-list.js";
import { type AssemblySet, requestFor } from "./library.js";
import { withOwnCompiler } from "./long-job.js";
import { referenceSources } from "./reference-source.js";

export interface FrameworkFile {
  assembly: string;
  /** A path in the sandbox. */
  file: string;
}

// The cache's folder in the package store. No package id starts with a dot, so the name is free.
const CACHE = ".api";
let generator: string | undefined;

/** Microsoft.NETCore.App, and what ASP.NET Core's pack has of the same libraries: Microsoft.Extensions.* and System.*. */
export async function releaseAssemblies(toolchain: Toolchain, runtime: Runtime): Promise<AssemblySet> {
  const { references } = await frameworkAssets(toolchain.packages, runtime, true);
  const assemblies = references.filter(
    (file) => !isAspNetReference(file) || /^(Microsoft\.Extensions|System)\./.test(path.basename(file)),
  );
  return { assemblies, references };
}

/** The documentation IDs of a release. */
export async function releaseApi(toolchain: Toolchain, runtime: Runtime): Promise<Set<string>> {
  const folder = await cached(toolchain, runtime, "ids", async (partial, set) => {
    const ids = await withOwnCompiler(toolchain, ({ compiler }) =>
      compiler.ask(requestFor("api-ids", set), z.string()),
    );
    await writeFile(path.join(partial, "ids.txt"), ids);
  });
  return new Set((await readFile(path.join(toolchain.packages.root, folder, "ids.txt"), "utf8")).split("\n"));
}

/** A release's assemblies with their API in full. */
export async function releaseEntries(
  toolchain: Toolchain,
  runtime: Runtime,
): Promise<AssemblySet & { entries: ApiEntry[] }> {
  const folder = await cached(toolchain, runtime, "entries", async (partial, set) => {
    const entries = await withOwnCompiler(toolchain, (own) => apiOf(own, set));
    await writeFile(path.join(partial, "entries.json"), JSON.stringify(entries));
  });
  const json = await readFile(path.join(toolchain.packages.root, folder, "entries.json"), "utf8");
  return { ...(await releaseAssemblies(toolchain, runtime)), entries: z.array(apiEntrySchema).parse(JSON.parse(json)) };
}

/** Source files that compile to the release's API as one compilation with no references. Facades have none. */
export async function frameworkSource(toolchain: Toolchain, runtime: Runtime): Promise<FrameworkFile[]> {
  const folder = await cached(toolchain, runtime, "source", async (partial, set) => {
    const sources = await withOwnCompiler(toolchain, (own) =>
      referenceSources(own, set, { style: "compilable", merged: true }),
    );
    for (const { assembly, source } of sources) {
      if (source) await writeFile(path.join(partial, `${path.basename(assembly)}.cs`), source);
    }
  });
  const names = await readdir(path.join(toolchain.packages.root, folder));
  return names
    .filter((name) => name.endsWith(".cs"))
    .sort()
    .map((name) => ({ assembly: path.basename(name, ".cs"), file: `${PACKAGES_MOUNT}/${folder}/${name}` }));
}

/** Fills a cache folder once, and returns its path relative to the package store. */
async function cached(
  toolchain: Toolchain,
  runtime: Runtime,
  kind: string,
  fill: (folder: string, set: AssemblySet) => Promise<void>,
): Promise<string> {
  const packs = `${runtime.core.referencePack}-${runtime.aspnet?.referencePack ?? "none"}`;
  const folder = `${CACHE}/${kind}-${packs}-${generatorHash()}`;
  await ensureFolder(path.join(toolchain.packages.root, folder), async (partial) =>
    fill(partial, await releaseAssemblies(toolchain, runtime)),
  );
  return folder;
}

function generatorHash(): string {
  const root = bundled("dotnet/host/Api");
  generator ??= contentHash(
    readdirSync(root)
      .sort()
      .map((name) => readFileSync(path.join(root, name), "utf8")),
  );
  return generator;
}
