// A command for each tool, with the flags that the tool declares.
import { type Command, Option } from "commander";
import { toMarkdown } from "../../render/markdown.js";
import { flagsOf, flagValue, placeholderOf } from "../../skills/flags.js";
import { TOOLS } from "../../skills/registry.js";
import { checkOptions, type Tool } from "../../skills/tool.js";
import { InputError } from "../../support/errors.js";
import { silent } from "../../support/progress.js";
import { runBatch } from "../batch.js";
import { readInput } from "../input.js";
import { withTools } from "../session.js";
import { print, printJson, printPage } from "../terminal.js";

export const INPUT_HELP =
  "a Markdown issue body, a .cs file, a GitHub issue as .json, - for standard input, or an issue's URL";

interface Options extends Record<string, unknown> {
  json?: boolean;
  markdown?: boolean;
  details?: boolean;
  batch?: string;
}

export function register(program: Command): void {
  for (const tool of TOOLS) {
    const command = program.command(tool.name).description(tool.description).argument("[input]", INPUT_HELP);
    for (const flag of flagsOf(tool)) {
      if (flag.kind === "switch") command.option(`--${flag.name}`, flag.description);
      else command.option(`--${flag.name} <${placeholderOf(flag)}>`, flag.description, (text) => flagValue(flag, text));
    }
    command
      .option("--batch <FILE>", "Take one GitHub issue a line, and print one JSON object a line")
      .option("--json", "Print one JSON object")
      .addOption(new Option("--markdown", "Print the comment that the bot would post").conflicts(["json", "batch"]))
      .option("--details", "Also show what the comment folds away")
      .action((input: string | undefined, options: Options) => run(tool, input, options));
  }
}

async function run(
  tool: Tool,
  input: string | undefined,
  { json, markdown, details, batch, ...flags }: Options,
): Promise<void> {
  const options = checkOptions(tool, flags);
  if (batch !== undefined && input === undefined) {
    return withTools((context) =>
      runBatch(
        batch,
        async (report) => Object(await tool.run(report, options, { ...context, progress: silent })),
        printJson,
      ),
    );
  }
  if (input === undefined || batch !== undefined)
    throw new InputError("usage", "Give either an input or --batch.", `See \`reprobot ${tool.name} --help\`.`);
  const report = await readInput(input);
  await withTools(async (context) => {
    context.toolchain.compiler.warmUp();
    const evidence = await tool.run(report, options, context);
    if (json) printJson(evidence);
    else if (markdown) print(toMarkdown(tool.page(evidence)));
    else printPage(tool.page(evidence), details);
  });
}
