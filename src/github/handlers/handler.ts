import type { Library } from "../../jobs/library.js";
import type { Log, Queue } from "../../jobs/queue.js";
import type { Workforce } from "../../jobs/workforce.js";
import type { BrokenSkill, Skill } from "../../skills/loader.js";
import type { ToolContext } from "../../skills/tool.js";
import type { Job, JobStore } from "../../store/jobs.js";
import type { LoadedConfig } from "../config.js";
import type { DraftPublisher } from "../draft-publisher.js";
import type { Publisher } from "../publisher.js";
import type { Octokit, Target } from "../target.js";

/** What a job is handed. Its Octokit is for reading; writes go through the publisher. */
export interface JobContext extends LoadedConfig {
  job: Job;
  target: Target;
  library: Library;
  octokit: Octokit;
  publisher: Publisher;
  drafts: DraftPublisher;
  /** For another repository, if the app is installed there. */
  octokitFor(owner: string, repo: string): Promise<Octokit | undefined>;
  /** Those that the repository has not turned off. */
  skills: Skill[];
  /** The repository's own that could not be loaded. */
  brokenSkills: BrokenSkill[];
  tools: ToolContext;
  store: JobStore;
  queue: Queue;
  workforce: Workforce;
  log: Log;
}

/** Does one kind of job, and returns a note on what it did. */
export type Handler = (context: JobContext) => Promise<string>;
