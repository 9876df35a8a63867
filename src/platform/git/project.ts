import type { Repository } from "./repository.js";

/** The git repository that a job is about. Its maker closes the repository, where that is needed. */
export interface GitProject {
  /** Clones or fetches at the first call only. */
  open(): Promise<Repository>;
  /** For a user's own clone, the commit that is checked out. */
  current?: string;
  /** For a user's own clone, its work tree, which may hold builds. */
  folder?: string;
  /** On a pull request, the commit that the command's author saw and the commit that it would merge into. */
  pull?: { head: string; base: string };
}

export const CONFIG_PATH = ".github/reprobot.yml";
