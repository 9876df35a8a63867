// A copy of the database as of one moment. It only reads, so it never migrates the store under a running bot.
import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync, statSync } from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { describeError, InputError, SetupError } from "../support/errors.js";
import { databaseFile, requireDatabase } from "./database.js";

export function backUp(home: string, given: string): { file: string; bytes: number; format: number } {
  const file = path.resolve(given);
  requireDatabase(home);
  if (existsSync(file)) throw new InputError("exists", `${file} exists already.`, "Name a new file.");
  if (!statSync(path.dirname(file), { throwIfNoEntry: false })?.isDirectory())
    throw new InputError("no-folder", `${path.dirname(file)} is not a folder.`);
  const partial = `${file}.${process.pid}.partial`;
  // Only the owner may read the backup, since it holds the text of private issues.
  const handle = openSync(partial, "wx", 0o600);
  const database = new Sqlite(databaseFile(home), { readonly: true });
  try {
    // VACUUM INTO is one read transaction. SQLite's backup API restarts at each write, and might never finish.
    database.prepare("VACUUM INTO ?").run(partial);
    fsyncSync(handle);
    renameSync(partial, file);
    return { file, bytes: statSync(file).size, format: Number(database.pragma("user_version", { simple: true })) };
  } catch (error) {
    rmSync(partial, { force: true });
    throw new SetupError("backup", `No backup was made: ${describeError(error)}.`);
  } finally {
    closeSync(handle);
    database.close();
  }
}
