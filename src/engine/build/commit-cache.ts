// Finished builds of commits, under the home folder. Past a size, those unused for longest are removed.

import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { evict, touch } from "../../platform/cache/evict.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { contentHash } from "../../platform/support/hash.js";
import type { Failure } from "../model.js";

const MAX_BYTES = 5 * 1024 * MIB;

/** Files by their relative paths. */
export type Product = Map<string, Buffer>;

export interface CachedBuild {
  folder: string;
  /** False where it was built just now. */
  reused: boolean;
}

/** `inputs` is all that decides the result. A failure is not kept, since it may be the machine's or the feed's. */
export async function cachedBuild(
  home: string,
  inputs: unknown,
  build: () => Promise<Product | Failure>,
  maxBytes = MAX_BYTES,
): Promise<CachedBuild | Failure> {
  const key = contentHash(inputs);
  const folder = path.join(home, "builds", key);
  if (await touch(folder)) return { folder, reused: true };
  const product = await build();
  if ("failure" in product) return product;
  await ensureFolder(folder, async (partial) => {
    for (const [name, content] of product) {
      await mkdir(path.dirname(path.join(partial, name)), { recursive: true });
      await writeFile(path.join(partial, name), content);
    }
  });
  await evict(path.dirname(folder), { maxBytes, spare: key });
  return { folder, reused: false };
}

/** Of a product that has no subfolders. */
export async function readProduct(folder: string): Promise<Product> {
  const names = await readdir(folder);
  return new Map(
    await Promise.all(names.map(async (name) => [name, await readFile(path.join(folder, name))] as const)),
  );
}
