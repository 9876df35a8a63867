import type { Logger } from "pino";
import type { IssueHistoryCache } from "../../jobs/issue-history-cache.js";
import type { Queue } from "../../jobs/queue.js";
import type { RunnerPool } from "../../jobs/runners/pool.js";
import type { Database } from "../../platform/store/database.js";
import type { JobStore } from "../../platform/store/jobs.js";
import type { Settings } from "../../platform/support/settings.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { Clients } from "./client/clients.js";
import type { RepositorySkills } from "./config/repository-skills.js";
import type { OwnComment } from "./publish/memory.js";

/** The long-lived parts of the bot. */
export interface Services {
  settings: Settings;
  database: Database;
  jobs: JobStore;
  queue: Queue;
  histories: IssueHistoryCache;
  toolchain: Toolchain;
  runnerPool: RunnerPool;
  clients: Clients;
  skills: RepositorySkills;
  log: Logger;
  /** Only in a workflow run, whose comments carry what must be remembered: the bot's comments, by issue. */
  recalled?: Map<number, OwnComment[]>;
}
