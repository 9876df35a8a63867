import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { describeError, InputError } from "../../platform/support/errors.js";
import { bundled } from "../../platform/support/paths.js";
import { listed, nearest, quote } from "../../platform/support/text.js";
import { readYaml } from "../../platform/support/yaml.js";
import { decodeText } from "../../report/decode.js";
import { readSkillText, type SkillText } from "./front-matter.js";
import { type FileSource, folderSource, LARGEST_FILE, SkillFiles, tooLarge } from "./skill-files.js";
import { type Workflow, workflowSchema } from "./workflow.js";

/** Where a repository keeps its skills. Of two with one name, the first counts. */
export const SKILL_FOLDERS = [".github/skills", ".agents/skills", ".claude/skills"];
const MAX_SKILLS = 50;

export interface Skill extends SkillText {
  files: SkillFiles;
  workflow?: Workflow;
}

export interface BrokenSkill {
  name: string;
  folder: string;
  /** Each begins with the file's name, then the line where there is one. */
  problems: string[];
}

export interface LoadedSkills {
  skills: Skill[];
  /** Skills that were skipped. One broken skill stops no other. */
  broken: BrokenSkill[];
}

/** The skills in a folder of skill folders, in a repository's root, or in one skill's own folder. Their links reach the git repository around it, if there is one. */
export function loadSkills(root: string = bundled("skills")): LoadedSkills {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError("no-folder", `${root} is not a folder.`);
  const real = realpathSync(root);
  const isSkill = (folder: string): boolean => existsSync(path.join(folder, "SKILL.md"));
  const top =
    root === bundled("skills") ? real : (repositoryAround(real) ?? (isSkill(real) ? path.dirname(real) : real));
  const parents = [real, ...SKILL_FOLDERS.map((folder) => path.join(real, folder))].filter((folder) =>
    statSync(folder, { throwIfNoEntry: false })?.isDirectory(),
  );
  const folders = isSkill(real)
    ? [real]
    : parents.flatMap((parent) =>
        readdirSync(parent)
          .sort()
          .map((name) => path.join(parent, name))
          .filter(isSkill),
      );
  return sorted(
    folders.map((folder) => {
      const base = folder === top ? path.dirname(top) : top;
      const files = new SkillFiles(folderSource(base), path.relative(base, folder));
      return assemble(files, (file) => {
        const info = statSync(path.join(folder, file), { throwIfNoEntry: false });
        if (info && info.size > LARGEST_FILE) throw tooLarge(file);
        return info && readFileSync(path.join(folder, file));
      });
    }),
  );
}

/** A repository's own skills, from its three folders. */
export async function loadRepositorySkills(source: FileSource): Promise<LoadedSkills> {
  const found: (Skill | BrokenSkill)[] = [];
  let tried = 0;
  for (const parent of SKILL_FOLDERS) {
    for (const { name } of (await source.list(parent)).filter(({ isFolder }) => isFolder)) {
      const folder = `${parent}/${name}`;
      const problems = [`SKILL.md: A repository may have at most ${MAX_SKILLS} skills.`];
      const skill = ++tried > MAX_SKILLS ? { name, folder, problems } : await loadSkill(source, folder);
      const isRepeat = found.some((other) => other.name === skill?.name && "files" in other);
      if (skill && !isRepeat) found.push(skill);
    }
  }
  return sorted(found);
}

/** Undefined where the folder holds no SKILL.md. */
export async function loadSkill(source: FileSource, folder: string): Promise<Skill | BrokenSkill | undefined> {
  const read = (file: string): Promise<Buffer | InputError | undefined> =>
    source
      .read(`${folder}/${file}`)
      .catch((error: unknown) => (error instanceof InputError ? error : Promise.reject(error)));
  const text = await read("SKILL.md");
  if (!text) return undefined;
  const workflow = await read("workflow.yml");
  return assemble(new SkillFiles(source, folder), (file) => {
    const content = file === "SKILL.md" ? text : workflow;
    if (content instanceof InputError) throw content;
    return content;
  });
}

/** A repository's skill replaces the text of a bundled one with its name, and the workflow only if it has one. */
export function withOverrides(base: Skill[], { skills, broken }: LoadedSkills): LoadedSkills {
  const replaced = base.map((skill) => {
    const own = skills.find(({ name }) => name === skill.name);
    return own ? { ...own, workflow: own.workflow ?? skill.workflow } : skill;
  });
  return { skills: [...replaced, ...skills.filter(({ name }) => !base.some((skill) => skill.name === name))], broken };
}

export function skillNamed(name: string, { skills, broken }: LoadedSkills): Skill {
  const skill = skills.find((other) => other.name === name);
  if (skill) return skill;
  const problems = broken.find((other) => other.name === name)?.problems;
  if (problems) throw new InputError("broken-skill", `The skill ${quote(name)} is broken. ${problems.join(" ")}`);
  const names = skills.map((other) => other.name);
  const meant = nearest(name, names);
  const remedy = meant ? `Did you mean ${quote(meant)}?` : `The skills are: ${listed(names.map((one) => quote(one)))}.`;
  throw new InputError("no-skill", `There is no skill called ${quote(name)}.`, remedy);
}

function assemble(files: SkillFiles, read: (file: string) => Buffer | undefined): Skill | BrokenSkill {
  const { folder } = files;
  const name = path.basename(folder);
  const problems: string[] = [];
  function parse<T>(file: string, reader: (text: string) => { value?: T; problems?: string[] }): T | undefined {
    try {
      const content = read(file);
      const checked = content && reader(decodeText(content, "The file"));
      problems.push(...(checked?.problems ?? []).map((line) => `${file}: ${line}`));
      return checked?.value;
    } catch (error) {
      problems.push(`${file}: ${describeError(error)}`);
      return undefined;
    }
  }
  const text = parse("SKILL.md", (content) => readSkillText(content, name));
  const workflow = parse("workflow.yml", (content) => readYaml(content, workflowSchema));
  return text && problems.length === 0 ? { ...text, files, workflow } : { name, folder, problems };
}

function sorted(found: (Skill | BrokenSkill)[]): LoadedSkills {
  return { skills: found.filter((one) => "files" in one), broken: found.filter((one) => "problems" in one) };
}

function repositoryAround(folder: string): string | undefined {
  if (existsSync(path.join(folder, ".git"))) return folder;
  return folder === path.dirname(folder) ? undefined : repositoryAround(path.dirname(folder));
}
