import type { IssueHistoryCache } from "../../../jobs/issue-history-cache.js";
import type { Log, Queue } from "../../../jobs/queue.js";
import type { RunnerPool } from "../../../jobs/runners/pool.js";
import type { Job, JobStore } from "../../../platform/store/jobs.js";
import type { ToolContext } from "../../../tools/registry.js";
import type { BrokenSkill, Skill } from "../../../tools/skills/loader.js";
import type { IssueLocation, Octokit } from "../client/target.js";
import type { LoadedConfig } from "../config/config.js";
import type { DraftPublisher } from "../publish/draft-publisher.js";
import type { Publisher } from "../publish/publisher.js";

/** What a job is handed. Its Octokit is for reading; writes go through the publisher. */
export interface JobContext extends LoadedConfig {
  job: Job;
  /** For a follow-up, the job whose answer it brings up to date. */
  original?: Job;
  target: IssueLocation;
  histories: IssueHistoryCache;
  octokit: Octokit;
  publisher: Publisher;
  drafts: DraftPublisher;
  /** For another repository, if the app is installed there. */
  octokitFor(owner: string, repo: string): Promise<Octokit | undefined>;
  /** In a workflow run, reads into the store what the bot's comments on another issue remember. */
  recall(number: number): Promise<void>;
  /** Those that the repository has not turned off. */
  skills: Skill[];
  /** The repository's own that could not be loaded. */
  brokenSkills: BrokenSkill[];
  tools: ToolContext;
  store: JobStore;
  queue: Queue;
  runnerPool: RunnerPool;
  log: Log;
}

/** Does one kind of job, and returns a note on what it did. */
export type Handler = (context: JobContext) => Promise<string>;
