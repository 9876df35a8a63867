import type { Logger } from "probot";
import type { IssueHistoryCache } from "../../jobs/issue-history-cache.js";
import type { Queue } from "../../jobs/queue.js";
import type { RunnerPool } from "../../jobs/runners/pool.js";
import type { Database } from "../../platform/store/database.js";
import type { JobStore } from "../../platform/store/jobs.js";
import type { Settings } from "../../platform/support/settings.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { Clients } from "./client/clients.js";
import type { RepositorySkills } from "./config/repository-skills.js";

/** The long-lived parts of the bot. */
export interface Services extends Stores {
  database: Database;
  toolchain: Toolchain;
  runnerPool: RunnerPool;
  clients: Clients;
  skills: RepositorySkills;
  log: Logger;
}

export interface Stores {
  settings: Settings;
  jobs: JobStore;
  queue: Queue;
  histories: IssueHistoryCache;
}
