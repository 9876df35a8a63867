import { closeSync, existsSync, mkdirSync, openSync, statSync } from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { byteSize } from "../support/amounts.js";
import { describeError, hasCode, InputError, SetupError } from "../support/errors.js";
import { MIGRATIONS } from "./migrations.js";

export type Database = Sqlite.Database;

export function databaseFile(home: string): string {
  return path.join(home, "reprobot.db");
}

export function openDatabase(folder: string): Database {
  mkdirSync(folder, { recursive: true });
  const file = databaseFile(folder);
  // Only the owner may read the database, since it holds the text of private issues.
  closeSync(openSync(file, "a", 0o600));
  const database = new Sqlite(file);
  try {
    database.pragma("journal_mode = WAL");
    // A webhook is acknowledged only once its job would survive a power cut.
    database.pragma("synchronous = FULL");
    // What is removed must not stay readable in free pages.
    database.pragma("secure_delete = ON");
    database.transaction(() => migrate(database, file)).immediate();
    return keepingStatements(database);
  } catch (error) {
    database.close();
    throw hasCode(error, "SQLITE_NOTADB", "SQLITE_CORRUPT") ? damaged(file, describeError(error)) : error;
  }
}

function damaged(file: string, cause: string): SetupError {
  return new SetupError(
    "damaged-store",
    `${file} is damaged: ${cause}.`,
    "Put a backup in its place, or move it away to start with an empty one.",
  );
}

/** Checks the database's integrity and write lock. It migrates nothing, since an older release may be running on it. */
export function checkDatabase(home: string): string {
  const file = databaseFile(home);
  if (!existsSync(file)) return "none yet";
  const database = new Sqlite(file);
  try {
    const found = `${database.pragma("quick_check(1)", { simple: true })}`;
    if (found !== "ok") throw damaged(file, found.replace(/\s+/g, " "));
    database.exec("BEGIN IMMEDIATE; ROLLBACK");
    return `format ${database.pragma("user_version", { simple: true })}, ${byteSize(statSync(file).size)}`;
  } catch (error) {
    throw hasCode(error, "SQLITE_NOTADB", "SQLITE_CORRUPT") ? damaged(file, describeError(error)) : error;
  } finally {
    database.close();
  }
}

/** Removed text stays in the write-ahead log until that is emptied. False where a reader, such as a backup, prevents it. */
export function emptyLog(database: Database): boolean {
  return database.pragma("wal_checkpoint(TRUNCATE)", { simple: true }) === 0;
}

/** Caches prepared statements. Preparing one costs more than running it, and there are few of them. */
function keepingStatements(database: Database): Database {
  const compile = database.prepare.bind(database);
  const kept = new Map<string, Sqlite.Statement>();
  function prepare(source: string): Sqlite.Statement {
    const statement = kept.get(source) ?? compile(source);
    kept.set(source, statement);
    return statement;
  }
  return Object.assign(database, { prepare });
}

function migrate(database: Database, file: string): void {
  const version = Number(database.pragma("user_version", { simple: true }));
  if (version > MIGRATIONS.length) {
    throw new SetupError(
      "newer-store",
      `${file} has format ${version}, and this Reprobot reads up to ${MIGRATIONS.length}.`,
      "Upgrade Reprobot.",
    );
  }
  for (const migration of MIGRATIONS.slice(version)) database.exec(migration);
  database.pragma(`user_version = ${MIGRATIONS.length}`);
}

export function requireDatabase(home: string): void {
  if (!existsSync(databaseFile(home)))
    throw new InputError(
      "no-store",
      `There is no database in ${home}.`,
      "Set REPROBOT_HOME to the folder that `reprobot serve` uses.",
    );
}
