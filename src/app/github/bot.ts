// Wires Probot's events to the queue, and the queue to the handlers.
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger, Probot } from "probot";
import { PermanentError } from "../../jobs/failures.js";
import { IssueHistoryCache } from "../../jobs/issue-history-cache.js";
import { Queue } from "../../jobs/queue.js";
import { Coordinator } from "../../jobs/runners/coordinator.js";
import { localRunners, type RunnerPool } from "../../jobs/runners/pool.js";
import { DAY_MS } from "../../platform/cache/evict.js";
import { removeExpired } from "../../platform/cache/kept-files.js";
import { text } from "../../platform/page/page.js";
import { type Database, emptyLog, openDatabase } from "../../platform/store/database.js";
import { lockHome } from "../../platform/store/home-lock.js";
import { type Job, JobStore, type Pool } from "../../platform/store/jobs.js";
import { removeFinished } from "../../platform/store/retention.js";
import { Outage, SetupError } from "../../platform/support/errors.js";
import { readSettings, type Settings } from "../../platform/support/settings.js";
import { quote } from "../../platform/support/text.js";
import { Toolchain } from "../../platform/toolchain.js";
import { loadSkills } from "../../tools/skills/loader.js";
import { Clients } from "./client/clients.js";
import { classify, isUninstalled, Refused } from "./client/failures.js";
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
import { limitStrangers } from "./handlers/quotas.js";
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
const UPKEEP_MS = 3_600_000;
const REDELIVERY_MS = { quiet: 600_000, afterMisses: 20_000 };

export interface BotOptions {
  settings?: Settings;
  skillsFolder?: string;
  /** In a workflow run, whose token it has. The bot then counts on no store, and fetches runtimes as jobs need them. */
  workflowLogin?: string;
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
  readonly recalled?: Services["recalled"];
  private readonly unlock: () => void;
  private readonly stopping = new AbortController();

  /** From here on, webhooks are stored. Jobs run after `start`. */
  constructor(probot: Probot, { settings = readSettings(), skillsFolder, workflowLogin, pools }: BotOptions = {}) {
    const { skills, broken } = loadSkills(skillsFolder);
    if (broken[0])
      throw new SetupError("broken-skill", `The skill ${broken[0].name} is broken. ${broken[0].problems.join(" ")}`);
    const { log } = probot;
    const { redisUrl } = settings;
    this.log = log;
    this.settings = settings;
    this.toolchain = new Toolchain({ ...settings, onDemand: workflowLogin !== undefined, longLived: !workflowLogin });
    this.recalled = workflowLogin === undefined ? undefined : new Map();
    this.unlock = lockHome(settings.home);
    this.database = openDatabase(settings.home);
    this.jobs = new JobStore(this.database);
    this.runnerPool = redisUrl ? new Coordinator(redisUrl, log) : localRunners(settings, this.toolchain);
    const handler = { run: this.run.bind(this), giveUp: this.giveUp.bind(this), delayed: this.delayed.bind(this) };
    this.queue = new Queue({ store: this.jobs, handler, log, pools, sandboxJobs: () => this.runnerPool.capacity() });
    const names = skills.map((skill) => skill.name);
    this.histories = new IssueHistoryCache(this.database, this.toolchain, names, log);
    this.clients = new Clients(probot, workflowLogin);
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
    void this.repeat("The upkeep failed", () => this.tidy().then(() => UPKEEP_MS));
    // Known ahead, so that a mention does not keep its webhook waiting.
    this.clients.appName().catch((err: unknown) => this.log.warn({ err }, "GitHub did not say who this app is"));
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.queue.stop();
    await this.runnerPool.close();
    await this.toolchain.close();
    this.database.close();
    this.unlock();
  }

  /** Removes what has had its time: finished jobs, kept files, and caches past the disk budget. */
  async tidy(): Promise<void> {
    await removeFinished(this.database, Date.now() - this.settings.jobDays * DAY_MS);
    emptyLog(this.database);
    await removeExpired(this.settings);
    await this.toolchain.keepWithinBudget();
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
      return await this.toolchain.doWork(
        signal,
        async () => (await limitStrangers(job, this)) ?? handler(await contextFor(job, this, signal)),
      );
    } catch (error) {
      // The webhook for that was missed, or an older one came after it. Not awaited: it waits for this job.
      if (isUninstalled(error))
        remove(this, job.repository_id).catch((err: unknown) => this.log.error({ err }, "A repository's data stays"));
      throw classify(error);
    }
  }

  /** Any cause but GitHub's refusal may name the operator's machine, so it goes to the log and the operator's page alone. */
  private giveUp(job: Job, error: unknown): Promise<void> {
    const why =
      error instanceof Refused
        ? `This could not be finished. ${quote(error.message, 400)}`
        : error instanceof Outage
          ? `This was given up, because ${serviceOf(error)} did not answer for a day. Give the command again.`
          : "This failed through a fault of the bot's own, so there is no result.";
    return this.reply(job, `${why} The operator's log has the details, under job ${job.id}.`);
  }

  private async delayed(job: Job, outage: Outage): Promise<void> {
    // While GitHub is away, nobody can be told.
    if (outage.code !== "feed" || job.kind !== "command-work") return;
    const next = this.recalled
      ? "If no result follows here, give the command again later."
      : "This comment will hold the result once it is back.";
    await this.reply(job, `NuGet does not answer at the moment. ${next}`);
  }

  /** Only a job that someone asked for has a slot. */
  private async reply(job: Job, words: string): Promise<void> {
    const { slot } = addressSchema.parse(job.payload);
    try {
      if (slot) await (await contextFor(job, this)).publisher.comment(slot, [text(words)]);
    } catch (error) {
      throw classify(error);
    }
  }
}

function serviceOf({ code }: Outage): string {
  return code === "feed" ? "NuGet" : "GitHub";
}
