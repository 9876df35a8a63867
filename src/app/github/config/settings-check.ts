// What is wrong with the skills and the config that a commit changes, by file and line.
import path from "node:path";
import { CONFIG_PATH } from "../../../platform/git/project.js";
import { describeError, InputError } from "../../../platform/support/errors.js";
import { unique } from "../../../platform/support/text.js";
import { brokenLinks } from "../../../tools/skills/links.js";
import { loadRepositorySkills, loadSkill, type Skill } from "../../../tools/skills/loader.js";
import type { FileSource } from "../../../tools/skills/skill-files.js";
import { parseConfig } from "./config.js";
import { isSkillPath } from "./repository-skills.js";

const MAX_SKILLS = 20;

export interface Remark {
  path: string;
  line: number;
  level: "failure" | "warning";
  message: string;
}

export function isChecked(file: string): boolean {
  return file === CONFIG_PATH || isSkillPath(file);
}

export async function checkSettings(source: FileSource, changed: string[], bundledNames: string[]): Promise<Remark[]> {
  const folders = unique(changed.filter(isSkillPath).map((file) => file.split("/").slice(0, 3).join("/")));
  // The config names skills, so removing one can break it.
  const remarks = await checkConfig(source, bundledNames);
  for (const folder of folders.slice(0, MAX_SKILLS)) {
    const skill = await loadSkill(source, folder);
    if (!skill) continue;
    if ("files" in skill) remarks.push(...(await warningsOf(skill)));
    else remarks.push(...skill.problems.map((problem) => fileProblem(folder, problem)));
  }
  const unchecked = folders[MAX_SKILLS];
  const message = `Only the first ${MAX_SKILLS} changed skills were checked.`;
  return unchecked ? [...remarks, { path: `${unchecked}/SKILL.md`, line: 1, level: "warning", message }] : remarks;
}

async function checkConfig(source: FileSource, bundledNames: string[]): Promise<Remark[]> {
  try {
    const file = await source.read(CONFIG_PATH);
    if (!file) return [];
    let { problems } = parseConfig(file, bundledNames);
    if (problems.length > 0) {
      const { skills, broken } = await loadRepositorySkills(source);
      ({ problems } = parseConfig(file, [...bundledNames, ...[...skills, ...broken].map(({ name }) => name)]));
    }
    return problems.map((problem) => failure(CONFIG_PATH, problem));
  } catch (error) {
    if (error instanceof InputError) return [failure(CONFIG_PATH, describeError(error))];
    throw error;
  }
}

async function warningsOf(skill: Skill): Promise<Remark[]> {
  const faults = skill.warnings.map((message, index) => ({ message, line: skill.warningLines[index] ?? 1 }));
  const file = `${skill.files.folder}/SKILL.md`;
  return [...faults, ...(await brokenLinks(skill))].map((fault) => ({ ...fault, path: file, level: "warning" }));
}

function fileProblem(folder: string, problem: string): Remark {
  const [, file = "SKILL.md", rest = problem] = /^([\w.]+): (.*)$/s.exec(problem) ?? [];
  return failure(path.posix.join(folder, file), rest);
}

function failure(file: string, problem: string): Remark {
  const [, line = "1", message = problem] = /^Line (\d+): (.*)$/s.exec(problem) ?? [];
  return { path: file, line: Number(line), level: "failure", message };
}
