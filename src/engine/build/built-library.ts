// Assemblies that were built here, laid out where the compiler and a run can see them.
import { randomUUID } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { DAY_MS, evict } from "../../platform/cache/evict.js";
import { PACKAGES_MOUNT } from "../../platform/nuget/package-store.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { BuiltLibrary, Target } from "../model.js";
import { sameId } from "./packages.js";

const FILE_NAME = /^\w[\w.+-]*\.(dll|so)$/;
// In the package store, since the compiler sees nothing else.
const STAGING = `${PACKAGES_MOUNT}/.libraries`;

/** Of `files`, the assemblies and native libraries at the top. The caller removes them with `unstageLibrary`. */
export async function stageLibrary({ packages }: Toolchain, files: Iterable<[string, Buffer]>): Promise<BuiltLibrary> {
  const usable = [...new Map(files)].filter(([name]) => FILE_NAME.test(name));
  const folder = `${STAGING}/${randomUUID()}`;
  // What a crash left behind. No job lasts this long.
  await evict(packages.onHost(STAGING), { maxAgeMs: 3 * DAY_MS });
  await ensureFolder(packages.onHost(folder), async (partial) => {
    for (const [name, content] of usable) await writeFile(path.join(partial, name), content);
  });
  return { kind: "build", folder, files: usable.map(([name]) => name) };
}

export function unstageLibrary({ packages }: Toolchain, { folder }: BuiltLibrary): Promise<void> {
  return rm(packages.onHost(folder), { recursive: true, force: true });
}

/** Whether a target's library is, or takes the place of, a package. */
export function supplies({ library }: Target, id: string): boolean {
  if (library?.kind === "package") return [library.id, ...library.companions].some((own) => sameId(own, id));
  return library?.files.some((file) => sameId(file, `${id}.dll`)) ?? false;
}
