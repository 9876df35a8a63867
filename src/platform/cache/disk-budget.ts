// One budget for all that can be fetched or built again: packages, runtimes, builds and clones.

import { statfsSync } from "node:fs";
import { rm } from "node:fs/promises";
import path from "node:path";
import { inTurn } from "../support/pace.js";
import { removeAbandoned } from "./atomic-folder.js";
import type { Eviction } from "./evict.js";
import { entriesOf, evictAmong } from "./evict.js";
import { isHeld } from "./holds.js";

/** Folders whose children are entries. */
const CACHES = [
  ...["runtimes", "builds", "mirrors", "copies", "submodules", "private-builds", "host", "hooks", "facts", "apis"],
  ...["packages/.tools", "packages/.packs", "packages/.api", "packages/.feed/.graphs"],
  // Only earlier releases wrote to these.
  ...["bisect/builds", "checked-builds"],
];
/** Folders that hold `ID/VERSION`. */
const PACKAGE_FOLDERS = ["packages", "packages/.feed"];
/** Folders whose entries' names begin with the key of the repository that they were made from. */
const BY_REPOSITORY = ["mirrors", "copies", "builds", "facts", "bisect/searches"];
/** With less than this free, a download or the store's next write may fail. */
export const LEAST_FREE_BYTES = 256 * 1024 * 1024;

/** Evicts entries until the caches fit in `maxBytes`. The `spared` entries stay even if nothing is using them. */
export function keepWithinBudget(
  home: string,
  maxBytes: number,
  spared: (entry: string) => boolean,
): Promise<Eviction> {
  return inTurn(`budget ${home}`, async () => {
    const under = (folders: string[]): string[] => folders.map((folder) => path.join(home, folder));
    const ids = (await Promise.all(under(PACKAGE_FOLDERS).map(entriesOf))).flat();
    const parents = [...under(CACHES), ...ids];
    for (const parent of [...under(PACKAGE_FOLDERS), ...parents]) await removeAbandoned(parent);
    const entries = (await Promise.all(parents.map(entriesOf))).flat();
    return evictAmong(entries, { maxBytes, stays: (entry) => spared(entry) || isHeld(home, entry) });
  });
}

export function freeBytes(home: string): number {
  const { bavail, bsize } = statfsSync(home);
  return bavail * bsize;
}

/** Names an entry with its repository's prefix, so that `forgetRepository` can find it. */
export function nameFor(repositoryKey: string | undefined, hash: string): string {
  return repositoryKey ? `${prefixOf(repositoryKey)}${hash}` : hash;
}

/** Removes the clones of a repository, and all that was built from them. */
export async function forgetRepository(home: string, key: string): Promise<void> {
  for (const folder of BY_REPOSITORY)
    for (const entry of await entriesOf(path.join(home, folder)))
      if (path.basename(entry).startsWith(prefixOf(key)))
        await inTurn(entry, () => rm(entry, { recursive: true, force: true }));
}

function prefixOf(key: string): string {
  return `${key.replace(/\W+/g, "-").slice(0, 60)}-`;
}

/** The home folder and the repository that a cache entry belongs to. */
export interface CacheOwner {
  toolchain: { home: string };
  project?: { key?: string };
}
