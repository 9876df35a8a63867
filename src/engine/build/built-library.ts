// Assemblies that were built here, laid out where the compiler and a run can see them.
import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { z } from "zod";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { DAY_MS, evict } from "../../platform/cache/evict.js";
import { PACKAGES_MOUNT } from "../../platform/nuget/package-store.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { BuiltLibrary, Target } from "../model.js";
import { writeProduct } from "./commit-cache.js";
import { sameId } from "./packages.js";

const FILE_NAME = /^(\w[\w.+-]*\.(dll|so)|[\w-]+\/\w[\w.+-]*\.resources\.dll)$/;

/** The file of a product that says how it was built. */
export const BUILD_FACTS = "build.json";
export const buildFactsSchema = z.object({
  own: z.array(z.string()),
  framework: z.string(),
  substituted: z.array(z.string()),
});
// In the package store, since the compiler sees nothing else.
const STAGING = `${PACKAGES_MOUNT}/.libraries`;

/** Of `files`, the assemblies, their translations and the native libraries. The caller removes them with `unstageLibrary`. */
export async function stageLibrary({ packages }: Toolchain, files: Iterable<[string, Buffer]>): Promise<BuiltLibrary> {
  const usable = [...new Map(files)].filter(([name]) => FILE_NAME.test(name));
  const folder = `${STAGING}/${randomUUID()}`;
  // What a crash left behind. No job lasts this long.
  await evict(packages.onHost(STAGING), { maxAgeMs: 3 * DAY_MS });
  await ensureFolder(packages.onHost(folder), (partial) => writeProduct(partial, usable));
  return { kind: "build", folder, files: usable.map(([name]) => name) };
}

export function unstageLibrary({ packages }: Toolchain, { folder }: BuiltLibrary): Promise<void> {
  return rm(packages.onHost(folder), { recursive: true, force: true });
}

/** Whether a target's library is, or takes the place of, a package. */
export function supplies({ library }: Target, id: string): boolean {
  if (library?.kind === "package") return [library.id, ...library.companions].some((own) => sameId(own, id));
  const moving = library?.release ? [library.release.id, ...library.release.companions] : [];
  return moving.some((own) => sameId(own, id)) || (library?.files.some((file) => sameId(file, `${id}.dll`)) ?? false);
}

/** The oldest release of .NET that can load a build. It is 0 for .NET Standard, which loads on all that are run here. */
export function releaseOf({ framework = "" }: BuiltLibrary): number {
  return Number(/^net(\d+)\./.exec(framework)?.[1] ?? 0);
}

export function loadsOn(library: BuiltLibrary, { version }: Runtime): boolean {
  return releaseOf(library) <= majorOf(version);
}
