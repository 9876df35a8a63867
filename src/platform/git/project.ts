import type { z } from "zod";
import { InputError } from "../support/errors.js";
import { readYaml } from "../support/yaml.js";
import type { NewCommit } from "./objects.js";
import type { Repository } from "./repository.js";

/** The git repository that a job is about. Whoever creates this object also closes the repository. */
export interface GitProject {
  /** Clones or fetches at the first call only. */
  open(): Promise<Repository>;
  /** `owner/name` on GitHub. For a user's own clone it is read from the remote. */
  name?: string;
  /** Tags the cache entries that are made from the repository, so that they are deleted when the app is uninstalled. */
  key?: string;
  /** For a user's own clone, the commit that is checked out. */
  current?: string;
  /** For a user's own clone, its work tree, which may hold builds. */
  folder?: string;
  /** On a pull request, the commit that the command's author saw and the commit that it would merge into. */
  pull?: { head: string; base: string };
}

export const CONFIG_PATH = ".github/reprobot.yml";

/** `owner/name`, from the address of a repository or of one of its pages. */
export function repositoryName(address: string): string | undefined {
  const [, owner, name] =
    /^(?:[\w+]+:\/\/(?:[^@/]*@)?[^/]+\/|[\w.-]+@[\w.-]+:)([\w.-]+)\/([\w.-]+)/.exec(address) ?? [];
  return owner && name && `${owner}/${name.replace(/\.git$/, "")}`;
}

/** The part of the config that `schema` describes. It is read from git, so that the CLI does as the bot does. */
export async function readConfigAt<T>(repository: Repository, commit: string, schema: z.ZodType<T>): Promise<T> {
  const text = (await repository.readFile(commit, CONFIG_PATH))?.replace(/^\ufeff/, "") ?? "";
  const { value, problems } = readYaml(text, schema);
  if (problems) throw new InputError("bad-config", `\`${CONFIG_PATH}\` has faults. ${problems.join(" ")}`);
  return value;
}

/** Reprobot as a commit's author. It takes the source commit's date, so the same files give the same commit id. */
export async function authorAt(repository: Repository, source: string): Promise<NewCommit["author"]> {
  const [commit] = await repository.log(source, { limit: 1 });
  return { name: "Reprobot", email: "reprobot@noreply.invalid", date: new Date(commit?.date ?? 0) };
}
