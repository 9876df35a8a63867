import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
// Finished builds of commits, under the home folder. Past a size, those unused for longest are removed.
import path from "node:path";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { evict, touch } from "../../platform/cache/evict.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { contentHash } from "../../platform/support/hash.js";
import { inTurn } from "../../platform/support/pace.js";
import type { Failure } from "../model.js";

const MAX_BYTES = 5 * 1024 * MIB;

/** Files by their relative paths. */
export type Product = Map<string, Buffer>;

export interface CachedBuild {
  folder: string;
  /** False where it was built just now. */
  reused: boolean;
}

function folderFor(home: string, inputs: unknown): string {
  return path.join(home, "builds", contentHash(inputs));
}

export async function findBuild(home: string, inputs: unknown): Promise<CachedBuild | undefined> {
  const folder = folderFor(home, inputs);
  return (await touch(folder)) ? { folder, reused: true } : undefined;
}

/** `inputs` is all that decides the result. A failure is not kept, since it may be the machine's or the feed's. */
export function cachedBuild(
  home: string,
  inputs: unknown,
  build: () => Promise<Product | Failure>,
  maxBytes = MAX_BYTES,
): Promise<CachedBuild | Failure> {
  const folder = folderFor(home, inputs);
  // A job that wants a build which is under way waits for that one.
  return inTurn(folder, async () => {
    const kept = await findBuild(home, inputs);
    if (kept) return kept;
    const product = await build();
    if ("failure" in product) return product;
    await ensureFolder(folder, (partial) => writeProduct(partial, product));
    await evict(path.dirname(folder), { maxBytes, spare: path.basename(folder) });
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
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name))
    .sort();
  return new Map(
    await Promise.all(files.map(async (file) => [path.relative(folder, file), await readFile(file)] as const)),
  );
}
