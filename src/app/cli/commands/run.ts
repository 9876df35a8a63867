import { type Command, Option } from "commander";
import { modelOf } from "../../../platform/model/model.js";
import { toMarkdown } from "../../../platform/page/markdown.js";
import { text } from "../../../platform/page/page.js";
import { runSkill } from "../../../tools/agent/run-skill.js";
import { ALL_TOOLS } from "../../../tools/registry.js";
import { pageOf } from "../../../tools/results.js";
import { skillNamed } from "../../../tools/skills/loader.js";
import { readInput } from "../input.js";
import { withTools } from "../session.js";
import { skillsIn } from "../skills-in.js";
import { print, printJson, printPage } from "../terminal.js";
import { INPUT_HELP } from "./tool.js";

interface Options {
  request?: string;
  repo?: string;
  model: boolean;
  json?: boolean;
  markdown?: boolean;
}

export function register(program: Command): void {
  program
    .command("run")
    .description("Run a skill with the configured language model, or run its workflow.yml if there is no model")
    .argument("<skill>", "the skill's name")
    .argument("<input>", INPUT_HELP)
    .option("--request <TEXT>", "What to do, in plain words or as one of the skill's commands")
    .option("--repo <DIR>", "A git repository to work on, whose own skills can be run too")
    .option("--no-model", "Do not use the configured language model")
    .option("--json", "Print one JSON object")
    .addOption(new Option("--markdown", "Print the comment that the bot would post").conflicts("json"))
    .action(run);
}

async function run(name: string, input: string, { request = "", repo, model, json, markdown }: Options): Promise<void> {
  const skill = skillNamed(name, await skillsIn(repo));
  const asked = { report: await readInput(input), request, tools: ALL_TOOLS, labels: [] };
  const results = await withTools(
    (session) =>
      runSkill(skill, asked, { ...session, model: model ? modelOf(session.settings, session.progress) : undefined }),
    undefined,
    { repo, forModel: true },
  );
  const page = results.length > 0 ? pageOf(results) : [text(`No step of ${name} applies to this input.`)];
  if (json) printJson({ skill: name, results });
  else if (markdown) print(toMarkdown(page));
  else printPage(page);
}
