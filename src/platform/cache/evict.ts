// The one way that anything is removed from a cache on disk. An entry's age is that of its last use.

import { randomUUID } from "node:crypto";
import { existsSync, renameSync } from "node:fs";
import { readdir, rm, stat } from "node:fs/promises";
import path from "node:path";
import pLimit from "p-limit";
import { hasCode } from "../support/errors.js";
import { PARTIAL } from "./atomic-folder.js";
import { sizeOf } from "./contents.js";

export const DAY_MS = 86_400_000;

export interface Retention {
  maxAgeMs?: number;
  /** The size limit for all entries together. The least recently used go first. */
  maxBytes?: number;
  /** Whether an entry must stay for now. It still counts towards `maxBytes`. */
  stays?(entry: string): boolean;
}

export interface Eviction {
  removed: string[];
  /** The size of the remaining entries. It is 0 without `maxBytes`, since nothing is measured then. */
  bytes: number;
}

/** The files and folders directly under `root`, but for those that begin with a dot: they are still being written. */
export async function entriesOf(root: string): Promise<string[]> {
  const names = await readdir(root).catch(() => []);
  return names.filter((name) => !name.startsWith(".")).map((name) => path.join(root, name));
}

export async function evict(root: string, retention: Retention): Promise<void> {
  await evictAmong(await entriesOf(root), retention);
}

export async function evictAmong(
  paths: string[],
  { maxAgeMs = Infinity, maxBytes = Infinity, stays }: Retention,
): Promise<Eviction> {
  const entries = await pLimit(16).map(paths, async (entry) => ({
    entry,
    // Another job may remove one meanwhile.
    used: (await stat(entry).catch(() => undefined))?.mtimeMs ?? 0,
    size: maxBytes < Infinity ? await sizeOf(entry) : 0,
  }));
  const removed: string[] = [];
  let bytes = entries.reduce((sum, { size }) => sum + size, 0);
  for (const { entry, used, size } of entries.sort((a, b) => a.used - b.used)) {
    if (bytes <= maxBytes && Date.now() - used <= maxAgeMs) break;
    if (!(await discard(entry, stays))) continue;
    removed.push(entry);
    bytes -= size;
  }
  return { removed, bytes };
}

/** Deletes an entry. It is renamed first, so that no reader finds it half deleted. */
async function discard(entry: string, stays?: Retention["stays"]): Promise<boolean> {
  if (stays?.(entry)) return false;
  const aside = path.join(path.dirname(entry), `${PARTIAL}${randomUUID()}`);
  try {
    renameSync(entry, aside);
    // Another process may have begun to use the entry between the check and the rename.
    if (stays?.(entry) && !existsSync(entry)) {
      renameSync(aside, entry);
      return false;
    }
  } catch (error) {
    // A full disk may have no room even for the new name.
    if (hasCode(error, "ENOSPC", "EDQUOT")) await rm(entry, { recursive: true, force: true });
    else if (!hasCode(error, "ENOENT", "ENOTEMPTY")) throw error;
  }
  await rm(aside, { recursive: true, force: true });
  return true;
}
