import { statSync } from "node:fs";
import { InputError } from "../../platform/support/errors.js";
import { type LoadedSkills, loadRepositorySkills, loadSkills, withOverrides } from "../../tools/skills/loader.js";
import { folderSource } from "../../tools/skills/skill-files.js";

/** The bundled skills, and those in a repository's work tree. */
export async function skillsIn(repo?: string): Promise<LoadedSkills> {
  if (repo === undefined) return loadSkills();
  if (!statSync(repo, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError("no-folder", `${repo} is not a folder.`);
  return withOverrides(loadSkills().skills, await loadRepositorySkills(folderSource(repo)));
}
