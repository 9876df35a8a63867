import { statSync } from "node:fs";
import { type LoadedSkills, loadRepositorySkills, loadSkills, withOverrides } from "../skills/loader.js";
import { folderSource } from "../skills/skill-files.js";
import { InputError } from "../support/errors.js";

/** The bundled skills, and those in a repository's work tree. */
export async function skillsIn(repo?: string): Promise<LoadedSkills> {
  if (repo === undefined) return loadSkills();
  if (!statSync(repo, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError("no-folder", `${repo} is not a folder.`);
  return withOverrides(loadSkills().skills, await loadRepositorySkills(folderSource(repo)));
}
