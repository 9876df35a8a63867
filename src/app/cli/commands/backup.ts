import type { Command } from "commander";
import { readSettings } from "../../../platform/support/settings.js";
import { print, printJson } from "../terminal.js";

export function register(program: Command): void {
  program
    .command("backup")
    .description("Copy the bot's database. It is safe while `serve` runs")
    .argument("<file>", "a file that does not exist yet")
    .option("--json", "Print one JSON object")
    .action(async (file: string, { json }: { json?: boolean }) => {
      const made = (await import("../../../platform/store/backup.js")).backUp(readSettings().home, file);
      if (json) printJson(made);
      else print(`Copied the database to ${made.file}: ${made.bytes} bytes, format ${made.format}.`);
    });
}
