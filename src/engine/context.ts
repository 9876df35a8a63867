import type { GitProject } from "../platform/git/project.js";
import type { Progress } from "../platform/support/progress.js";
import type { Settings } from "../platform/support/settings.js";
import type { Toolchain } from "../platform/toolchain.js";

/** What all work is given. */
export interface Context {
  toolchain: Toolchain;
  settings: Settings;
  allowedPackages: readonly string[];
  progress: Progress;
  signal?: AbortSignal;
  /** The git repository that the job is about, where it has one. */
  project?: GitProject;
  /** Someone waits for the answer, so a branch or a tag is used only where it is built already. */
  deferBuilds?: boolean;
}
