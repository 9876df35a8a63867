// Only one process may run the jobs of a data folder. A second would restart the first one's running jobs.

import { mkdirSync } from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { hasCode, SetupError } from "../support/errors.js";

/** Locks the data folder, and returns the function that unlocks it. It is a kernel lock, so a crash releases it. */
export function lockHome(home: string): () => void {
  mkdirSync(home, { recursive: true });
  const lock = new Sqlite(path.join(home, "serve.lock"), { timeout: 0 });
  try {
    lock.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return () => void lock.close();
  } catch (error) {
    lock.close();
    if (!hasCode(error, "SQLITE_BUSY")) throw error;
    throw new SetupError(
      "home-in-use",
      `Another Reprobot is already running the jobs in ${home}.`,
      "Stop it first, or give this one its own REPROBOT_HOME.",
    );
  }
}
