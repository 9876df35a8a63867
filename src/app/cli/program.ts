import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import * as z from "zod";
import { visible } from "../../platform/page/escape.js";
import { describeError, ExplainedError, hasCode, InputError } from "../../platform/support/errors.js";
import { bundled } from "../../platform/support/paths.js";
import * as action from "./commands/action.js";
import * as api from "./commands/api.js";
import * as backup from "./commands/backup.js";
import * as doctor from "./commands/doctor.js";
import * as init from "./commands/init.js";
import * as mcp from "./commands/mcp.js";
import * as prune from "./commands/prune.js";
import * as retry from "./commands/retry.js";
import * as run from "./commands/run.js";
import * as runner from "./commands/runner.js";
import * as runtimes from "./commands/runtimes.js";
import * as serve from "./commands/serve.js";
import * as setup from "./commands/setup.js";
import * as skills from "./commands/skills.js";
import * as sweep from "./commands/sweep.js";
import { toolCommands } from "./commands/tool.js";
import { endProgress } from "./terminal.js";

const INTRODUCTION = `Runs the C# in a bug report on your library's versions, or on each release of
.NET, and says whether it reproduces, what broke it and what fixed it.

Examples:
  reprobot setup                               Install what it needs, once
  reprobot repro issue.md --package Acme.Text  Run a report on a NuGet package
  reprobot repro issue.md --repo .             Run it on the library in a clone
  reprobot verify issue.md --repo . --ref fix  Check that a branch fixes it
  reprobot init                                Put the bot on this repository`;

const BUG_TOOLS = ["repro", "triage", "verify", "explain", "test"];

// `--help` lists the commands in this order, so what most people need comes first.
const COMMANDS = {
  "Get started:": [setup, init, doctor],
  "Work on bug reports:": [toolCommands((name) => BUG_TOOLS.includes(name)), sweep],
  "APIs, performance and diagnostics:": [api, toolCommands((name) => !BUG_TOOLS.includes(name))],
  "Coding agents and skills:": [mcp, run, skills],
  "Host the bot:": [serve, runner, action, runtimes, retry, prune, backup],
};

export function createProgram(): Command {
  const { version } = z
    .object({ version: z.string() })
    .parse(JSON.parse(readFileSync(bundled("package.json"), "utf8")));
  const program = new Command("reprobot")
    .description(INTRODUCTION)
    .version(version)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .exitOverride();
  for (const [heading, commands] of Object.entries(COMMANDS)) {
    program.commandsGroup(heading);
    for (const command of commands) command.register(program);
  }
  program
    .commandsGroup("Help:")
    .helpCommand("help [command]", "Show a command's arguments and flags, as in `reprobot help repro`");
  return program;
}

/** Returns the exit code: 0 when the job was done, 2 for bad input, 1 for a fault of our own. */
export async function runProgram(argv: string[]): Promise<number> {
  const program = createProgram();
  // EPIPE means that the reader closed the pipe early, as `head` does, which is no failure.
  process.stdout.on("error", (error) => process.exit(hasCode(error, "EPIPE") ? 0 : 1));
  try {
    await program.parseAsync(argv, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    endProgress();
    const isBug = error instanceof Error && !(error instanceof ExplainedError) && !("syscall" in error);
    process.stderr.write(`error: ${visible(isBug ? `${error.stack}` : describeError(error))}\n`);
    return error instanceof InputError ? 2 : 1;
  }
}
