import type { Command } from "commander";
import { type Page, text, when } from "../../../platform/page/page.js";
import { InputError } from "../../../platform/support/errors.js";
import { plural } from "../../../platform/support/text.js";
import { loadSkills } from "../../../tools/skills/loader.js";
import type { EvalOptions } from "../evaluate.js";
import { printJson, printPage } from "../terminal.js";

export function register(program: Command): void {
  const skills = program.command("skills").description("List, check or evaluate Agent Skills");
  const commands = {
    list: "List the skills in a folder",
    check: "Check the skills in a folder; exit 2 if one is broken",
  };
  for (const [name, description] of Object.entries(commands)) {
    skills
      .command(name)
      .description(description)
      .argument("[dir]", "a skill, a folder of skills or a repository (default: the bundled skills)")
      .option("--json", "Print one JSON object")
      .action((folder: string | undefined, { json }: { json?: boolean }) => show(folder, name === "check", json));
  }
  skills
    .command("eval")
    .description("Run a skill's evals without a model, and with one where it is set; exit 1 if one fails")
    .argument("<name>", "the skill's name")
    .option("--dir <DIR>", "A folder of skill folders (default: the bundled skills)")
    .option("--no-model", "Do not use the configured language model")
    .option("--json", "Print one JSON object")
    .action(async (name: string, options: EvalOptions) => (await import("../evaluate.js")).evaluate(name, options));
}

function show(folder: string | undefined, check: boolean, json = false): void {
  const { skills, broken } = loadSkills(folder);
  const notes = (items: string[]): Page => when(items.length > 0, { kind: "list", items });
  const page: Page = [
    ...skills.flatMap(
      ({ name, description, warnings }): Page => [
        { kind: "finding", strong: `${name}:`, rest: check ? "loads" : description },
        ...notes(warnings),
      ],
    ),
    ...broken.flatMap(
      ({ name, problems }): Page => [{ kind: "finding", strong: `${name}:`, rest: "is broken" }, ...notes(problems)],
    ),
  ];
  if (json)
    printJson({ skills: skills.map(({ name, description, warnings }) => ({ name, description, warnings })), broken });
  else printPage(page.length > 0 ? page : [text("No folder there holds a SKILL.md.")]);
  if (check && skills.length + broken.length === 0)
    throw new InputError("no-skill", `${folder} holds no skill to check.`);
  if (check && broken.length > 0)
    throw new InputError("broken-skill", `${plural(broken.length, "skill")} cannot be loaded.`);
}
