// A command for each tool, with the flags that the tool declares.
import { statSync } from "node:fs";
import { type Command, Option } from "commander";
import { checkOptions, type Tool } from "../../../features/tool.js";
import { gistOf, type PastIssue } from "../../../features/triage/index.js";
import { modelOf } from "../../../platform/model/model.js";
import { toMarkdown } from "../../../platform/page/markdown.js";
import { InputError } from "../../../platform/support/errors.js";
import { silent } from "../../../platform/support/progress.js";
import type { Report } from "../../../report/report.js";
import { flagsOf, flagValue, placeholderOf } from "../../../tools/flags.js";
import { TOOLS } from "../../../tools/registry.js";
import { pageOf } from "../../../tools/results.js";
import { runStep } from "../../../tools/skills/run-steps.js";
import { runBatch } from "../batch.js";
import { asPast, historyOption, readIssues } from "../history-file.js";
import { readInput, withSaved } from "../input.js";
import { withRepositoryPaths } from "../repository-paths.js";
import { type SessionOptions, withTools } from "../session.js";
import { print, printJson, printPage } from "../terminal.js";

export const INPUT_HELP =
  "a Markdown issue body, a .cs, .fs or .vb file, a folder or a zip, a GitHub issue as .json, - for standard input, or an issue's URL";

interface Options extends Record<string, unknown> {
  json?: boolean;
  markdown?: boolean;
  details?: boolean;
  model: boolean;
  batch?: string;
  history?: string;
  attach?: string[];
  repo?: string;
  package?: string[];
}

/** The commands of the tools that `includes` accepts, so that help can list the tools under several headings. */
export function toolCommands(includes: (name: string) => boolean): { register(program: Command): void } {
  const tools = TOOLS.filter(({ name }) => includes(name));
  return { register: (program) => register(program, tools) };
}

function register(program: Command, tools: Tool[]): void {
  for (const tool of tools) {
    const command = program.command(tool.name).description(tool.description).argument("[input]", INPUT_HELP);
    for (const flag of flagsOf(tool)) {
      if (flag.kind === "switch") command.option(`--${flag.name}`, flag.description);
      else command.option(`--${flag.name} <${placeholderOf(flag)}>`, flag.description, (text) => flagValue(flag, text));
    }
    if (tool.learns) command.addOption(historyOption());
    if (tool.usesProject || tool.readsLibrary)
      command.option("--repo <DIR>", "A clone of the repository to work on. It is not changed");
    if (tool.readsLibrary)
      command.option(
        "--attach <PATH>",
        "A zip, a folder or a file that belongs to the report",
        (one: string, all: string[] = []) => [...all, one],
      );
    command
      .option("--batch <FILE>", "Run each issue in a JSON or JSON Lines file, and print one line of JSON for each")
      .option("--no-model", "Do not use the configured language model. A batch never does")
      .option("--json", "Print one JSON object")
      .addOption(new Option("--markdown", "Print the comment that the bot would post").conflicts(["json", "batch"]))
      .option("--details", "Also show the comment's collapsed sections")
      .action((input: string | undefined, options: Options) => run(tool, input, options));
  }
}

async function run(
  tool: Tool,
  input: string | undefined,
  { json, markdown, details, batch, history, repo, model, attach = [], ...flags }: Options,
): Promise<void> {
  const options = checkOptions(tool, repo === undefined ? flags : await withRepositoryPaths(flags, repo));
  if (batch === undefined ? input === undefined && !(repo !== undefined && tool.usesProject) : input !== undefined) {
    throw new InputError(
      "usage",
      "Give either one issue (a file or a URL), or a file of issues with --batch.",
      `See \`reprobot ${tool.name} --help\`.`,
    );
  }
  if (attach.length > 0 && batch !== undefined)
    throw new InputError("usage", "`--attach` belongs to one report, not to a batch.");
  if (flags.publish && batch !== undefined)
    throw new InputError("usage", "`--publish` cannot be used with `--batch`.", "Publish one issue at a time.");
  const past = history === undefined ? [] : await readIssues(history);
  const given = { repo, packages: flags.package };
  if (batch !== undefined) return runMany(tool, options, batch, past, given);
  let report = input === undefined ? { title: "", body: "" } : await readInput(input);
  for (const place of attach) report = await withSaved(report, place);
  const publish = flags.publish ? (await import("../publish.js")).publisherFor(tool, report, options) : undefined;
  const step = { tool: tool.name, with: Object(options) };
  await withTools(
    async (session) => {
      if (flags.run !== false) session.toolchain.compiler.warmUp();
      const result = await runStep(step, report, {
        ...session,
        model: model ? modelOf(session.settings, session.progress) : undefined,
      });
      await publish?.(result.evidence, session);
      if (json) printJson({ ...Object(result.evidence), model: result.model });
      else if (markdown) print(toMarkdown(pageOf([result])));
      else printPage(pageOf([result]), details);
    },
    { past, asked: [asPast(report) ?? []].flat() },
    given,
  );
}

async function runMany(
  tool: Tool,
  options: unknown,
  batch: string,
  past: PastIssue[],
  given: SessionOptions,
): Promise<void> {
  // An earlier issue may stand later in a file, so a file is read ahead. A stream is taken as it comes.
  const isFile = batch !== "-" && statSync(batch, { throwIfNoEntry: false })?.isFile();
  const asked = tool.learns && isFile ? await readIssues(batch, true) : [];
  await withTools(
    async (session) => {
      const knowledge = tool.learns ? await session.knowledge() : undefined;
      // Embedding them ahead spares each issue's search a wait for the embedder.
      if (asked.length > 1) await knowledge?.embeddings.tryEnsure(asked.map(gistOf), session.progress);
      async function work(report: Report): Promise<object> {
        const issue = isFile ? undefined : asPast(report);
        if (issue) knowledge?.add(issue);
        return Object(await tool.run(report, options, { ...session, progress: silent }));
      }
      await runBatch(batch, work, printJson);
    },
    { past, asked },
    given,
  );
}
