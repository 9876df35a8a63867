import { existsSync } from "node:fs";
import { chmod, mkdir, mkdtemp, readdir, rename, rm, stat } from "node:fs/promises";
import path from "node:path";
import { hasCode } from "../support/errors.js";

const PARTIAL = ".partial-";
const ABANDONED_AFTER_MS = 6 * 3_600_000;
const underway = new Map<string, Promise<void>>();

/**
 * Makes `target` appear whole or not at all. Two processes may fill their own copies at once:
 * the first rename wins, so there is no lock that a crash could leave behind.
 */
export function ensureFolder(target: string, fill: (folder: string) => Promise<void>): Promise<void> {
  if (existsSync(target)) return Promise.resolve();
  const work = underway.get(target) ?? create(target, fill).finally(() => underway.delete(target));
  underway.set(target, work);
  return work;
}

async function create(target: string, fill: (folder: string) => Promise<void>): Promise<void> {
  const parent = path.dirname(target);
  await makeSharedFolder(parent);
  await removeAbandoned(parent);
  const partial = await mkdtemp(path.join(parent, PARTIAL));
  try {
    await fill(partial);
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

async function removeAbandoned(parent: string): Promise<void> {
  for (const name of await readdir(parent)) {
    if (!name.startsWith(PARTIAL)) continue;
    const folder = path.join(parent, name);
    const info = await stat(folder).catch(() => undefined);
    if (info && Date.now() - info.mtimeMs > ABANDONED_AFTER_MS) await rm(folder, { recursive: true, force: true });
  }
}
