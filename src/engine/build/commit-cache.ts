import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
// Finished builds of commits, under the home folder. The disk budget removes those unused for longest.
import path from "node:path";
import { ensureFolder, useFolder } from "../../platform/cache/atomic-folder.js";
import { CONTENTS } from "../../platform/cache/contents.js";
import type { CacheOwner } from "../../platform/cache/disk-budget.js";
import { nameFor } from "../../platform/cache/disk-budget.js";
import { contentHash } from "../../platform/support/hash.js";
import { inTurn } from "../../platform/support/pace.js";
import type { Failure } from "../model.js";

/** Files by their relative paths. */
export type Product = Map<string, Buffer>;

export interface CachedBuild {
  folder: string;
  /** False where it was built just now. */
  reused: boolean;
}

function folderFor({ toolchain, project }: CacheOwner, inputs: unknown): string {
  return path.join(toolchain.home, "builds", nameFor(project?.key, contentHash(inputs)));
}

export function findBuild(owner: CacheOwner, inputs: unknown): CachedBuild | undefined {
  const folder = folderFor(owner, inputs);
  return useFolder(folder) ? { folder, reused: true } : undefined;
}

/** `inputs` is all that decides the result. A failure is not kept, since it may be the machine's or the feed's. */
export function cachedBuild(
  owner: CacheOwner,
  inputs: unknown,
  build: () => Promise<Product | Failure>,
): Promise<CachedBuild | Failure> {
  const folder = folderFor(owner, inputs);
  // A job that wants a build which is under way waits for that one.
  return inTurn(folder, async () => {
    const kept = findBuild(owner, inputs);
    if (kept) return kept;
    const product = await build();
    if ("failure" in product) return product;
    await ensureFolder(folder, (partial) => writeProduct(partial, product));

    return { folder, reused: false };
  });
}

export async function writeProduct(folder: string, product: Iterable<[string, Buffer]>): Promise<void> {
  for (const [name, content] of product) {
    await mkdir(path.dirname(path.join(folder, name)), { recursive: true });
    await writeFile(path.join(folder, name), content);
  }
}

export async function readProduct(folder: string): Promise<Product> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const files = entries
    .filter((entry) => entry.isFile() && entry.name !== CONTENTS)
    .map((entry) => path.join(entry.parentPath, entry.name))
    .sort();
  return new Map(
    await Promise.all(files.map(async (file) => [path.relative(folder, file), await readFile(file)] as const)),
  );
}
