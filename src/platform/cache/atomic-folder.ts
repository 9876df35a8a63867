import { existsSync, rmSync } from "node:fs";
import { chmod, mkdir, mkdtemp, readdir, rename, rm, stat } from "node:fs/promises";
import path from "node:path";
import { hasCode } from "../support/errors.js";
import { unlessAborted } from "../support/pace.js";
import { currentWork, within } from "../support/work.js";
import { isWhole, writeContents } from "./contents.js";
import { hold, noteGrowth } from "./holds.js";

export const PARTIAL = ".partial-";
const ABANDONED_AFTER_MS = 6 * 3_600_000;

interface Filling {
  done: Promise<void>;
  waiting: number;
  stop: AbortController;
}

export interface FolderOptions {
  /** The entry's files change after it is made, so their sizes cannot be used to detect damage. */
  changes?: boolean;
}

const underway = new Map<string, Filling>();

/** Whether a cache entry exists and is whole. It is then held for the current work. A damaged one is removed. */
export function useFolder(target: string): boolean {
  const isChecked = currentWork().holds?.has(target);
  if (!isChecked) hold(target);
  if (!existsSync(target)) return false;
  if (isChecked || isWhole(target)) return true;
  rmSync(target, { recursive: true, force: true });
  return false;
}

/**
 * Makes `target` appear whole or not at all. Two processes may fill their own copies at once:
 * the first rename wins, so there is no lock that a crash could leave behind.
 * Jobs of one process share the filling, which is cancelled when the last of them is.
 */
export async function ensureFolder(
  target: string,
  fill: (folder: string) => Promise<void>,
  options: FolderOptions = {},
): Promise<void> {
  if (useFolder(target)) return;
  noteGrowth();
  let filling = underway.get(target);
  if (!filling) {
    const stop = new AbortController();
    filling = { stop, waiting: 0, done: within({ signal: stop.signal }, () => create(target, fill, options)) };
    underway.set(target, filling);
  }
  filling.waiting++;
  try {
    await unlessAborted(filling.done, currentWork().signal);
  } finally {
    if (--filling.waiting === 0) {
      underway.delete(target);
      filling.stop.abort();
    }
  }
}

async function create(
  target: string,
  fill: (folder: string) => Promise<void>,
  { changes }: FolderOptions,
): Promise<void> {
  const parent = path.dirname(target);
  await makeSharedFolder(parent);
  await removeAbandoned(parent);
  const partial = await mkdtemp(path.join(parent, PARTIAL));
  try {
    await fill(partial);
    if (!changes) await writeContents(partial);
    await openToSandbox(partial);
    await rename(partial, target).catch((error: unknown) => {
      if (!hasCode(error, "ENOTEMPTY", "EEXIST")) throw error;
    });
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
}

/** A folder that the sandbox's user can enter whatever the umask is. */
export async function makeSharedFolder(folder: string): Promise<void> {
  if (await mkdir(folder, { recursive: true })) await chmod(folder, 0o755);
}

async function openToSandbox(folder: string): Promise<void> {
  const entries = await readdir(folder, { recursive: true });
  await Promise.all([".", ...entries].map((entry) => chmod(path.join(folder, entry), 0o755)));
}

export async function removeAbandoned(parent: string): Promise<void> {
  for (const name of await readdir(parent).catch(() => [])) {
    if (!name.startsWith(PARTIAL)) continue;
    const folder = path.join(parent, name);
    const info = await stat(folder).catch(() => undefined);
    if (info && Date.now() - info.mtimeMs > ABANDONED_AFTER_MS) await rm(folder, { recursive: true, force: true });
  }
}
