// The one way that anything is removed from a cache on disk. An entry's age is that of its last use.
import { readdir, rm, stat, utimes } from "node:fs/promises";
import path from "node:path";

export const DAY_MS = 86_400_000;

export interface Retention {
  maxAgeMs?: number;
  /** For all entries together. Those unused for longest go first. */
  maxBytes?: number;
  /** The name of an entry that stays whatever its size. */
  spare?: string;
}

/** Marks an entry as used now. False where it does not exist. */
export function touch(entry: string): Promise<boolean> {
  return utimes(entry, new Date(), new Date()).then(
    () => true,
    () => false,
  );
}

/** Removes files and folders directly under `root`. Those that begin with a dot are still being written. */
export async function evict(
  root: string,
  { maxAgeMs = Infinity, maxBytes = Infinity, spare }: Retention,
): Promise<void> {
  const names = (await readdir(root).catch(() => [])).filter((name) => !name.startsWith("."));
  const entries = await Promise.all(
    names.map(async (name) => {
      const entry = path.join(root, name);
      // Another job may remove one meanwhile.
      const used = (await stat(entry).catch(() => undefined))?.mtimeMs ?? 0;
      return { name, entry, used, bytes: maxBytes < Infinity ? await sizeOf(entry) : 0 };
    }),
  );
  let total = 0;
  for (const { name, entry, used, bytes } of entries.sort((a, b) => b.used - a.used)) {
    total += bytes;
    if (name !== spare && (total > maxBytes || Date.now() - used > maxAgeMs))
      await rm(entry, { recursive: true, force: true });
  }
}

async function sizeOf(entry: string): Promise<number> {
  const names = await readdir(entry, { recursive: true }).catch(() => []);
  const infos = await Promise.all(["", ...names].map((name) => stat(path.join(entry, name)).catch(() => undefined)));
  return infos.reduce((sum, info) => sum + (info?.isFile() ? info.size : 0), 0);
}
