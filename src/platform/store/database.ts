import { closeSync, mkdirSync, openSync } from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { SetupError } from "../support/errors.js";
import { MIGRATIONS } from "./migrations.js";

export type Database = Sqlite.Database;

export function databaseFile(home: string): string {
  return path.join(home, "reprobot.db");
}

export function openDatabase(folder: string): Database {
  mkdirSync(folder, { recursive: true });
  const file = databaseFile(folder);
  // It holds the text of private issues.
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
    throw error;
  }
}

/** Compiling a statement costs more than running it, and the stores have few. */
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
