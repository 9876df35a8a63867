// Someone gave a command: check it, acknowledge it, and queue its work. This never waits for the sandbox.
import * as z from "zod";
import { reportSchema } from "../../issue/report.js";
import { type Page, text } from "../../render/page.js";
import { parseFlags } from "../../skills/flags.js";
import { toolNamed } from "../../skills/registry.js";
import { openFlags, withOptions } from "../../skills/run-steps.js";
import { describeError, InputError } from "../../support/errors.js";
import { nearest, quote } from "../../support/text.js";
import { cancelCommands } from "../cancel.js";
import { commandInput, withPaths } from "../command-input.js";
import { type Command, commandsOf, helpPage } from "../commands.js";
import { CONFIG_PATH, toolDefaults } from "../config.js";
import { hasRole, roleOf } from "../permissions.js";
import { pullAt } from "../project.js";
import { targetSchema } from "../target.js";
import type { CommandWorkPayload } from "./command-work.js";
import type { JobContext } from "./handler.js";

const COMMANDS_FIRST = 10;

const payloadSchema = z.object({
  target: targetSchema,
  slot: z.string(),
  words: z.array(z.string()),
  /** Who wrote the command: for an edit, the editor. */
  user: z.string(),
  comment: z.object({ id: z.number(), body: z.string(), at: z.string() }),
  issueAuthor: z.string(),
  /** The issue as it was when the command was given. */
  report: reportSchema,
});
export type CommandPayload = z.infer<typeof payloadSchema>;

export async function handleCommand(context: JobContext): Promise<string> {
  const { job, octokit, publisher, config, problems, skills, queue } = context;
  const payload = payloadSchema.parse(job.payload);
  const { target, slot, user, comment } = payload;
  const [word = "help", ...flags] = payload.words;
  const name = word.toLowerCase().replace(/^--(?=help$)|[.!?]$/, "");
  const commands = commandsOf(skills, config);
  const command = commands.find((other) => other.name === name);
  const reply = (page: Page): Promise<string> => publisher.comment(slot, page);

  if (command && !flags.includes("--help") && !hasRole(await roleOf(octokit, target, user), command.role)) {
    return reply([
      text(`${quote(name)} needs the ${command.role} role in this repository. Ask a maintainer to run it.`),
    ]);
  }
  await publisher.acknowledge(comment.id);
  if (name === "cancel" && !flags.includes("--help")) return reply(await cancelCommands(user, context));
  if (problems.length > 0)
    return reply([text(`Nothing runs until ${quote(CONFIG_PATH)} is mended:`), { kind: "list", items: problems }]);
  if (name === "help" || flags.includes("--help")) return reply(helpPage(command ? [command] : commands));
  if (!command) return reply(typoPage(word, commands));
  try {
    const steps = withOptions(command.steps, toolDefaults(config), parseFlags(flags, openFlags(command.steps)));
    const report = await withPaths(octokit, target, await commandInput(octokit, payload), steps);
    const needsHead = report.paths && steps.some(({ tool }) => toolNamed(tool).usesProject);
    const pull = needsHead ? await pullAt(octokit, target, comment.at) : undefined;
    const work: CommandWorkPayload = { target, slot, steps, report, pull, user, role: command.role };
    const key = `${job.key}:work`;
    queue.add([
      {
        key,
        lane: key,
        kind: "command-work",
        pool: "sandbox",
        priority: COMMANDS_FIRST,
        repositoryId: target.repositoryId,
        payload: work,
      },
    ]);
    return `Queued ${name} for ${user}`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return reply([text(describeError(error)), { kind: "fold", title: "Commands", body: helpPage(commands) }]);
  }
}

function typoPage(word: string, commands: Command[]): Page {
  const meant = nearest(word.toLowerCase(), [...commands.map(({ name }) => name), "cancel", "help"]);
  const hint = meant ? ` Did you mean ${quote(`/reprobot ${meant}`)}?` : "";
  return [
    text(`${quote(word, 40)} is not a command.${hint}`),
    { kind: "fold", title: "Commands", open: !meant, body: helpPage(commands) },
  ];
}
