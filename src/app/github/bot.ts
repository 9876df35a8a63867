// Wires Probot's events to the queue, and the queue to the handlers.
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger, Probot } from "probot";
import { IssueHistoryCache } from "../../jobs/issue-history-cache.js";
import { PermanentError, Queue } from "../../jobs/queue.js";
import { Coordinator } from "../../jobs/runners/coordinator.js";
import { localRunners, type RunnerPool } from "../../jobs/runners/pool.js";
import { text } from "../../platform/page/page.js";
import { type Database, openDatabase } from "../../platform/store/database.js";
import { type Job, JobStore, type Pool } from "../../platform/store/jobs.js";
import { SetupError } from "../../platform/support/errors.js";
import { readSettings, type Settings } from "../../platform/support/settings.js";
import { Toolchain } from "../../platform/toolchain.js";
import { loadSkills } from "../../tools/skills/loader.js";
import { Clients } from "./client/clients.js";
import { classify, isUninstalled } from "./client/failures.js";
import { RepositorySkills } from "./config/repository-skills.js";
import { handleBranchBuild } from "./handlers/branch-build.js";
import { handleCommand } from "./handlers/command.js";
import { handleCommandWork } from "./handlers/command-work.js";
import { handleEmbed } from "./handlers/embed.js";
import { followingUp } from "./handlers/follow-up.js";
import type { Handler } from "./handlers/handler.js";
import { handleIssueEvent } from "./handlers/issue-event.js";
import { addressSchema, contextFor } from "./handlers/job-context.js";
import { handlePullWork } from "./handlers/pull-work.js";
import { handleSkillCheck } from "./handlers/skill-check.js";
import { handleSweep } from "./handlers/sweep.js";
import { handleSync } from "./handlers/sync.js";
import { redeliverMissed } from "./intake/redelivery.js";
import { remove } from "./intake/removal.js";
import { tick } from "./intake/scheduler.js";
import { listen } from "./intake/webhooks.js";
import type { Services } from "./services.js";

const ANSWERING = { "issue-event": handleIssueEvent, "command-work": handleCommandWork };
const HANDLERS: Record<string, Handler> = {
  ...ANSWERING,
  "follow-up": followingUp(ANSWERING),
  "pull-work": handlePullWork,
  "branch-build": handleBranchBuild,
  command: handleCommand,
  "skill-check": handleSkillCheck,
  sync: handleSync,
  embed: handleEmbed,
  sweep: handleSweep,
};

const TICK_MS = 20_000;
const REDELIVERY_MS = { quiet: 600_000, afterMisses: 20_000 };

export interface BotOptions {
  settings?: Settings;
  skillsFolder?: string;
  /** Who it is, where it has a token and is no app. */
  name?: string;
  /** The pools whose jobs it runs, if not all. */
  pools?: Pool[];
}

export class Bot implements Services {
  readonly log: Logger;
  readonly settings: Settings;
  readonly toolchain: Toolchain;
  readonly database: Database;
  readonly jobs: JobStore;
  readonly runnerPool: RunnerPool;
  readonly queue: Queue;
  readonly histories: IssueHistoryCache;
  readonly clients: Clients;
  readonly skills: RepositorySkills;
  private readonly stopping = new AbortController();

  /** From here on, webhooks are stored. Jobs run after `start`. */
  constructor(probot: Probot, { settings = readSettings(), skillsFolder, name, pools }: BotOptions = {}) {
    const { skills, broken } = loadSkills(skillsFolder);
    if (broken[0])
      throw new SetupError("broken-skill", `The skill ${broken[0].name} is broken. ${broken[0].problems.join(" ")}`);
    const { log } = probot;
    const { redisUrl } = settings;
    this.log = log;
    this.settings = settings;
    this.toolchain = new Toolchain(settings);
    this.database = openDatabase(settings.home);
    this.jobs = new JobStore(this.database);
    this.runnerPool = redisUrl ? new Coordinator(redisUrl, log) : localRunners(settings, this.toolchain);
    const handler = { run: this.run.bind(this), giveUp: this.giveUp.bind(this) };
    this.queue = new Queue({ store: this.jobs, handler, log, pools, sandboxJobs: () => this.runnerPool.capacity() });
    const names = skills.map((skill) => skill.name);
    this.histories = new IssueHistoryCache(this.database, this.toolchain, names, log);
    this.clients = new Clients(probot, name);
    this.skills = new RepositorySkills(skills);
    listen(probot, this);
  }

  start(): void {
    this.queue.start();
    void this.repeat("The schedule failed", async () => {
      tick(this.histories.repositories, this.queue);
      return TICK_MS;
    });
    void this.repeat("Missed deliveries were not fetched", async () => {
      const { missed, soon } = await redeliverMissed(await this.clients.app(), this.database, this.stopping.signal);
      if (missed > 0) this.log.info({ missed }, "Asked GitHub for missed deliveries");
      return soon ? REDELIVERY_MS.afterMisses : REDELIVERY_MS.quiet;
    });
    // Known ahead, so that a mention does not keep its webhook waiting.
    this.clients.appName().catch((err: unknown) => this.log.warn({ err }, "GitHub did not say who this app is"));
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.queue.stop();
    await this.runnerPool.close();
    await this.toolchain.close();
    this.database.close();
  }

  /** `work` returns the pause before its next time. */
  private async repeat(failure: string, work: () => Promise<number>): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      const pauseMs = await work().catch((err: unknown) => {
        if (!signal.aborted) this.log.error({ err }, failure);
        return TICK_MS;
      });
      await sleep(pauseMs, undefined, { signal }).catch(() => {});
    }
  }

  private async run(job: Job, signal: AbortSignal): Promise<string> {
    const handler = HANDLERS[job.kind];
    if (!handler) throw new PermanentError(`No handler does jobs of the kind ${job.kind}.`);
    try {
      return await handler(await contextFor(job, this, signal));
    } catch (error) {
      // The webhook for that was missed, or an older one came after it. Not awaited: it waits for this job.
      if (isUninstalled(error))
        remove(this, job.repository_id).catch((err: unknown) => this.log.error({ err }, "A repository's data stays"));
      throw classify(error);
    }
  }

  /** The cause may name the operator's machine, so it goes to the log and the operator's page alone. */
  private async giveUp(job: Job): Promise<void> {
    const { slot } = addressSchema.parse(job.payload);
    if (!slot) return;
    try {
      const { publisher } = await contextFor(job, this);
      await publisher.comment(slot, [
        text(
          `This failed through a fault of the bot's own, so there is no result. The operator's log has the cause, under job ${job.id}.`,
        ),
      ]);
    } catch (error) {
      throw classify(error);
    }
  }
}
