import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { decodeText } from "../issue/decode.js";
import { describeError, InputError } from "../support/errors.js";
import { bundled } from "../support/paths.js";
import { readYaml } from "../support/yaml.js";
import { readSkillText, type SkillText } from "./front-matter.js";
import { type Workflow, workflowSchema } from "./workflow.js";

export interface Skill extends SkillText {
  folder: string;
  workflow?: Workflow;
}

export interface LoadedSkills {
  skills: Skill[];
  /** Skills that were skipped. One broken skill stops no other. */
  broken: { name: string; problems: string[] }[];
}

export function loadSkills(root: string = bundled("skills")): LoadedSkills {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError("no-folder", `${root} is not a folder.`);
  const loaded: LoadedSkills = { skills: [], broken: [] };
  for (const name of readdirSync(root).sort()) {
    const folder = path.join(root, name);
    if (!existsSync(path.join(folder, "SKILL.md"))) continue;
    try {
      const read = (file: string): string => decodeText(readFileSync(path.join(folder, file)), file);
      const text = readSkillText(read("SKILL.md"), name);
      const workflow = existsSync(path.join(folder, "workflow.yml"))
        ? readYaml(read("workflow.yml"), workflowSchema)
        : undefined;
      const problems = [
        ...(text.problems ?? []).map((line) => `SKILL.md: ${line}`),
        ...(workflow?.problems ?? []).map((line) => `workflow.yml: ${line}`),
      ];
      if (text.value && problems.length === 0) loaded.skills.push({ ...text.value, folder, workflow: workflow?.value });
      else loaded.broken.push({ name, problems });
    } catch (error) {
      loaded.broken.push({ name, problems: [describeError(error)] });
    }
  }
  return loaded;
}
