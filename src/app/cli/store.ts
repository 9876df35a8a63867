import type { Database } from "../../platform/store/database.js";
import { readSettings } from "../../platform/support/settings.js";

/** Opens the store that `serve` has made. It never makes one, since that would hide a wrong REPROBOT_HOME. */
export async function withStore<T>(work: (database: Database) => T | Promise<T>): Promise<T> {
  const { openDatabase, requireDatabase } = await import("../../platform/store/database.js");
  const { home } = readSettings();
  requireDatabase(home);
  const database = openDatabase(home);
  try {
    return await work(database);
  } finally {
    database.close();
  }
}
