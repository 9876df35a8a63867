// The bare repositories that are kept in the home folder.

import { statSync } from "node:fs";
import { rm } from "node:fs/promises";
import { ensureFolder } from "../cache/atomic-folder.js";
import { inTurn } from "../support/pace.js";
import { GitError, git } from "./git.js";

const DAMAGED = /not a git repository|corrupt|bad object|bad config|is empty|does not match index|too small/;
/** A lock is stale after this long, which is longer than git may run. A younger one may be another process's. */
const STALE_LOCK_MS = 3_600_000;

function isDamaged(error: unknown): boolean {
  if (!(error instanceof GitError) || error.message.includes("remote: ")) return false;
  const lock = /'([^']+\.lock)': File exists/.exec(error.message)?.[1];
  if (!lock) return DAMAGED.test(error.message);
  return Date.now() - (statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > STALE_LOCK_MS;
}

/** Runs `update`, after creating the repository if it is missing, damaged, or left locked by a crash. */
export function updateBare(folder: string, update: () => Promise<unknown>): Promise<void> {
  async function attempt(): Promise<void> {
    const create = async (partial: string): Promise<void> =>
      void (await git(partial, ["init", "--bare", "--template="]));
    await ensureFolder(folder, create, { changes: true });
    // Without this check, git would take a damaged folder for part of a repository further up.
    await git(folder, ["--git-dir=.", "rev-parse"]);
    await update();
  }
  // Updates of one folder run one at a time, since two fetches would conflict over its refs.
  return inTurn(folder, () =>
    attempt().catch(async (error: unknown) => {
      if (!isDamaged(error)) throw error;
      await rm(folder, { recursive: true, force: true });
      await attempt();
    }),
  );
}
