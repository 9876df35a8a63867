// Stored positions of the bot's upkeep, such as how far missed webhook deliveries have been checked.
import * as z from "zod";
import type { Database } from "./database.js";

export type Mark = "deliveries";

export function readMark(database: Database, name: Mark): number | undefined {
  return z.number().optional().parse(database.prepare("SELECT value FROM marks WHERE name = ?").pluck().get(name));
}

export function writeMark(database: Database, name: Mark, value: number): void {
  database.prepare("INSERT OR REPLACE INTO marks VALUES (?, ?)").run(name, value);
}
