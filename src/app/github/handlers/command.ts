import { CONFIG_PATH } from "../../../platform/git/project.js";
import type { Element } from "../../../platform/page/page.js";
import { type Page, text } from "../../../platform/page/page.js";
import { describeError, InputError } from "../../../platform/support/errors.js";
import { nearest, quote } from "../../../platform/support/text.js";
import { parseFlags } from "../../../tools/flags.js";
import { toolNamed } from "../../../tools/registry.js";
import { openFlags, withOptions } from "../../../tools/skills/run-steps.js";
import { hasRole, roleOf } from "../client/permissions.js";
import { pullAt } from "../client/project.js";
import { toolDefaults } from "../config/config.js";
import { type CommandPayload, type CommandWorkPayload, commandPayloadSchema } from "../intake/payloads.js";
import { cancelCommands } from "./cancel.js";
import { commandInput, withClosed, withPaths } from "./command-input.js";
import { BUILT_IN, type Command, commandsOf, helpPage, skillList } from "./commands.js";
import { keepCorrections, withCorrections } from "./corrections.js";
import type { JobContext } from "./handler.js";
import { slotOnPull } from "./pull-work.js";
import { overQuota } from "./quotas.js";
import { askOf } from "./skill-requests.js";

const COMMANDS_FIRST = 10;
const FEWEST_WORDS = 3;

export async function handleCommand(context: JobContext): Promise<string> {
  const { job, target, octokit, publisher, config, problems, skills, brokenSkills, tools } = context;
  const payload = commandPayloadSchema.parse(job.payload);
  const { slot, user, comment, words } = payload;
  const [word = "help", ...flags] = words;
  const name = word.toLowerCase().replace(/^--(?=help$)|[.!?]$/, "");
  const commands = commandsOf(skills, config);
  const named = commands.find((other) => other.name === name);
  const wantsHelp = name === "help" || flags.includes("--help") || (name === "run" && flags.length === 0);
  // "log the collections here" is a sentence, though it begins with a command's name.
  const isSentence = words.length >= FEWEST_WORDS && !words.some((other) => other.startsWith("-"));
  const isRequest = tools.model !== undefined && isSentence && !BUILT_IN.includes(name);
  const command = isRequest ? undefined : named;
  const reply = (page: Page): Promise<string> => publisher.comment(slot, page);

  const role = wantsHelp ? "read" : await roleOf(octokit, target, user);
  if (command && !wantsHelp && !hasRole(role, command.role)) {
    return reply([
      text(`${quote(name)} needs the ${command.role} role in this repository. Ask a maintainer to run it.`),
    ]);
  }
  await publisher.acknowledge(comment.id);
  if (name === "cancel" && !wantsHelp) return reply(await cancelCommands(user, role, context));
  if (problems.length > 0)
    return reply([text(`Reprobot is paused until you fix ${quote(CONFIG_PATH)}:`), { kind: "list", items: problems }]);
  if (wantsHelp)
    return reply(
      named ? helpPage([named]) : [...helpPage(commands), ...skillList(skills, brokenSkills), settingsNote(context)],
    );
  if (!command && !isRequest && name !== "run") return reply(typoPage(word, commands));
  try {
    if (command) {
      const given = parseFlags(flags, openFlags(command.steps));
      const steps = withOptions(command.steps, toolDefaults(config), given);
      if (hasRole(role, "triage")) keepCorrections(given, context);
      return await queueWork({ steps, role: command.role }, payload, context);
    }
    const [skill, request] = isRequest ? [undefined, words] : [flags[0], flags.slice(1)];
    return await queueWork({ steps: [], ...askOf(skill, request.join(" "), role, context) }, payload, context);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return reply([text(describeError(error)), { kind: "fold", title: "Commands", body: helpPage(commands) }]);
  }
}

async function queueWork(
  wanted: Pick<CommandWorkPayload, "steps" | "ask" | "role">,
  payload: CommandPayload,
  context: JobContext,
): Promise<string> {
  const { job, target, octokit, queue, store, publisher } = context;
  const { slot, user, comment, words } = payload;
  const key = `${job.key}:work`;
  if (store.has(key)) return "Queued already";
  const mayRun = wanted.ask?.tools.map((tool) => ({ tool })) ?? wanted.steps;
  const report = await withPaths(
    octokit,
    target,
    await commandInput(octokit, { ...payload, target, report: withCorrections(payload.report, context) }),
    mayRun,
  );
  const needsHead = report.paths && mayRun.some(({ tool }) => toolNamed(tool).usesProject || toolNamed(tool).runsHead);
  const pull = needsHead ? await pullAt(octokit, target, comment.at) : undefined;
  const work: CommandWorkPayload = {
    ...wanted,
    target,
    slot: (pull && slotOnPull(wanted.steps)) ?? slot,
    report: pull ? await withClosed(report, context) : report,
    pull,
    user,
  };
  // With no wait between this and the queueing, so that commands side by side cannot both take the last place.
  const refusal = overQuota("command-work", context);
  if (refusal) return publisher.comment(slot, [text(refusal)]);
  const { repositoryId } = target;
  queue.add([
    {
      key,
      lane: key,
      kind: "command-work",
      pool: "sandbox",
      priority: COMMANDS_FIRST,
      repositoryId,
      user,
      payload: work,
    },
  ]);
  return `Queued ${quote(words[0] ?? "", 40)} for ${user}`;
}

/** GitHub answers alike for a file that is missing and for one in a private repository that the app is not on. */
function settingsNote({ source, target: { owner } }: JobContext): Element {
  return text(
    source
      ? `The settings come from ${quote(CONFIG_PATH)} in ${quote(`${owner}/${source}`)}.`
      : `The default settings apply, since no ${quote(CONFIG_PATH)} was found. One in ${quote(`${owner}/.github`)} counts only if Reprobot may read that repository.`,
  );
}

function typoPage(word: string, commands: Command[]): Page {
  const meant = nearest(word.toLowerCase(), [...commands.map(({ name }) => name), ...BUILT_IN]);
  const hint = meant ? ` Did you mean ${quote(`/reprobot ${meant}`)}?` : "";
  return [
    text(`${quote(word, 40)} is not a command.${hint}`),
    { kind: "fold", title: "Commands", open: !meant, body: helpPage(commands) },
  ];
}
