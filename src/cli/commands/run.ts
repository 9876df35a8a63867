import type { Command } from "commander";
import { text } from "../../render/page.js";
import { loadSkills } from "../../skills/loader.js";
import { pageOf, runSteps } from "../../skills/run-steps.js";
import { InputError } from "../../support/errors.js";
import { listed, nearest } from "../../support/text.js";
import { readInput } from "../input.js";
import { withTools } from "../session.js";
import { printJson, printPage } from "../terminal.js";
import { INPUT_HELP } from "./tool.js";

export function register(program: Command): void {
  program
    .command("run")
    .description("Run a skill's workflow as the bot would for a new issue")
    .argument("<skill>", "the skill's name")
    .argument("<input>", INPUT_HELP)
    .option("--json", "Print one JSON object")
    .action(run);
}

async function run(name: string, input: string, { json }: { json?: boolean }): Promise<void> {
  const { skills } = loadSkills();
  const workflow = skills.find((skill) => skill.name === name)?.workflow;
  if (!workflow) {
    const names = skills.map((skill) => skill.name);
    const meant = nearest(name, names);
    throw new InputError(
      "no-skill",
      `There is no skill called ${name}.`,
      meant ? `Did you mean ${meant}?` : `The skills are: ${listed(names)}.`,
    );
  }
  const steps = workflow.triggers.flatMap(({ on, steps }) => (on.includes("issues.opened") ? steps : []));
  const report = await readInput(input);
  const results = await withTools((context) => runSteps(steps, report, context));
  if (json) printJson({ skill: name, results });
  else printPage(results.length > 0 ? pageOf(results) : [text(`No step of ${name} applies to this input.`)]);
}
