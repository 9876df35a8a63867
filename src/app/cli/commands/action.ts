import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("action")
    .description("Answer the event of a GitHub workflow run. This is the entry point of action.yml")
    .action(async () => (await import("../../action/action.js")).runAction());
}
