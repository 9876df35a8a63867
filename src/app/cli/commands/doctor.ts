import type { Command } from "commander";
import { SetupError } from "../../../platform/support/errors.js";
import { listed } from "../../../platform/support/text.js";
import { runChecks } from "../checks.js";
import { print, printJson } from "../terminal.js";

export function register(program: Command): void {
  program
    .command("doctor")
    .description("Check this machine's setup, and say how to fix what is wrong")
    .option("--json", "Print one JSON object")
    .action((options) => doctor(options));
}

export async function doctor({ json }: { json?: boolean }, without: string[] = []): Promise<void> {
  const checks = await runChecks(without);
  const failed = checks.filter(({ state }) => state === "failed").map(({ name }) => name);
  if (json) printJson({ ok: failed.length === 0, checks });
  else
    for (const { name, state, detail, remedy } of checks)
      print(`${state.padEnd(8)}${name}: ${detail}${remedy ? `\n        ${remedy}` : ""}`);
  if (failed.length > 0) throw new SetupError("unhealthy", `Not ready: ${listed(failed)}.`);
}
