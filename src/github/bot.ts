// Wires Probot's events to the queue, and the queue to the handlers.
import type { Probot } from "probot";
import * as z from "zod";
import { Toolchain } from "../dotnet/toolchain.js";
import { Library } from "../jobs/library.js";
import { Hopeless, Queue } from "../jobs/queue.js";
import { openWorkforce, type Workforce } from "../jobs/workforce.js";
import { text } from "../render/page.js";
import { modelOf } from "../skills/agent/model.js";
import { loadSkills } from "../skills/loader.js";
import { CommentStore } from "../store/comments.js";
import { type Database, openDatabase } from "../store/database.js";
import { type Job, JobStore } from "../store/jobs.js";
import { SetupError } from "../support/errors.js";
import { readSettings, type Settings } from "../support/settings.js";
import { OWNERS_PATH } from "../triage/owners.js";
import { CONFIG_PATH, loadConfig } from "./config.js";
import { DraftPublisher } from "./draft-publisher.js";
import { commandJobs, issueJobs } from "./events.js";
import { classify } from "./failures.js";
import { handleCommand } from "./handlers/command.js";
import { handleCommandWork } from "./handlers/command-work.js";
import { handleEmbed } from "./handlers/embed.js";
import type { Handler, JobContext } from "./handlers/handler.js";
import { handleIssueEvent } from "./handlers/issue-event.js";
import { handleSkillCheck, skillCheckJobs } from "./handlers/skill-check.js";
import { handleSweep } from "./handlers/sweep.js";
import { handleSync } from "./handlers/sync.js";
import { mirrorInstallation, mirrorIssue, mirrorPush, mirrorRepository } from "./mirror.js";
import { projectOf, pullSchema } from "./project.js";
import { Publisher } from "./publisher.js";
import { RepositorySkills } from "./repository-skills.js";
import { noteSchedule, tick } from "./scheduler.js";
import { type Octokit, targetSchema, unlessGone } from "./target.js";

const HANDLERS: Record<string, Handler> = {
  "issue-event": handleIssueEvent,
  command: handleCommand,
  "command-work": handleCommandWork,
  "skill-check": handleSkillCheck,
  sync: handleSync,
  embed: handleEmbed,
  sweep: handleSweep,
};

const TICK_MS = 20_000;

const addressSchema = z.object({ target: targetSchema, slot: z.string().optional(), pull: pullSchema.optional() });

export interface BotOptions {
  settings?: Settings;
  skillsFolder?: string;
}

export class Bot {
  readonly jobs: JobStore;
  readonly settings: Settings;
  readonly toolchain: Toolchain;
  readonly database: Database;
  readonly workforce: Workforce;
  private readonly repositorySkills: RepositorySkills;
  private readonly queue: Queue;
  private readonly library: Library;
  private name?: string;
  private clock?: NodeJS.Timeout;

  /** From here on, webhooks are stored. Jobs run after `start`. */
  constructor(
    private readonly probot: Probot,
    { settings = readSettings(), skillsFolder }: BotOptions = {},
  ) {
    const { skills, broken } = loadSkills(skillsFolder);
    if (broken[0])
      throw new SetupError("broken-skill", `The skill ${broken[0].name} is broken. ${broken[0].problems.join(" ")}`);
    this.settings = settings;
    this.toolchain = new Toolchain(settings);
    this.database = openDatabase(settings.home);
    this.jobs = new JobStore(this.database);
    const handler = { run: this.run.bind(this), giveUp: this.giveUp.bind(this) };
    this.workforce = openWorkforce(settings, this.toolchain, probot.log);
    const sandboxJobs = (): number => this.workforce.capacity();
    this.queue = new Queue({ store: this.jobs, handler, log: probot.log, sandboxJobs });
    this.repositorySkills = new RepositorySkills(skills);

    const library = new Library(
      this.database,
      this.toolchain,
      skills.map(({ name }) => name),
      probot.log,
    );
    this.library = library;

    probot.on("issues", ({ id, payload }) => {
      const { action } = payload;
      const work = action === "opened" || action === "edited" ? issueJobs(id, `issues.${action}`, payload) : [];
      this.queue.add([...mirrorRepository(library, payload), ...work]);
      mirrorIssue(library, payload);
    });
    probot.on(["pull_request.opened", "pull_request.synchronize"], ({ id, payload }) => {
      const work = issueJobs(id, `pull_request.${payload.action}`, payload);
      this.queue.add([...mirrorRepository(library, payload), ...work, ...skillCheckJobs(payload)]);
    });
    probot.on(["issue_comment.created", "issue_comment.edited"], async ({ payload }) => {
      this.queue.add([...mirrorRepository(library, payload), ...(await commandJobs(payload, () => this.appName()))]);
    });
    probot.on(["installation.created", "installation.deleted", "installation_repositories"], ({ id, payload }) => {
      this.queue.add(mirrorInstallation(library, id, payload));
    });
    probot.on("push", ({ id, payload }) => {
      this.repositorySkills.notePush(payload);
      this.queue.add(mirrorPush(library, id, payload, [CONFIG_PATH, OWNERS_PATH]));
    });
  }

  start(): void {
    this.queue.start();
    const onTick = (): void => {
      try {
        tick(this.library.repositories, this.queue);
      } catch (error) {
        this.probot.log.error({ err: error }, "The schedule failed");
      }
    };
    this.clock = setInterval(onTick, TICK_MS);
    onTick();
    // Known ahead, so that a mention does not keep its webhook waiting.
    this.appName().catch((error: unknown) =>
      this.probot.log.warn({ err: error }, "GitHub did not say who this app is"),
    );
  }

  async stop(): Promise<void> {
    clearInterval(this.clock);
    await this.queue.stop();
    await this.workforce.close();
    await this.toolchain.close();
    this.database.close();
  }

  private async appName(): Promise<string> {
    this.name ??= z
      .object({ slug: z.string() })
      .parse((await (await this.probot.auth()).rest.apps.getAuthenticated()).data).slug;
    return this.name;
  }

  private async octokitFor(owner: string, repo: string): Promise<Octokit | undefined> {
    const reply = await unlessGone((await this.probot.auth()).rest.apps.getRepoInstallation({ owner, repo }));
    return reply && this.probot.auth(z.object({ id: z.number() }).parse(reply.data).id);
  }

  private async run(job: Job, signal: AbortSignal): Promise<string> {
    const handler = HANDLERS[job.kind];
    if (!handler) throw new Hopeless(`No handler does jobs of the kind ${job.kind}.`);
    try {
      return await handler(await this.contextFor(job, signal));
    } catch (error) {
      throw classify(error);
    }
  }

  /** The cause may name the operator's machine, so it goes to the log alone. */
  private async giveUp(job: Job): Promise<void> {
    const { slot } = addressSchema.parse(job.payload);
    if (!slot) return;
    const { publisher } = await this.contextFor(job);
    await publisher.comment(slot, [
      text(
        `This failed through a fault of the bot's own, so there is no result. The operator's log has the cause, under job ${job.id}.`,
      ),
    ]);
  }

  private async contextFor(job: Job, signal?: AbortSignal): Promise<JobContext> {
    const { target, pull } = addressSchema.parse(job.payload);
    const log = this.probot.log.child({ job: job.id });
    const octokit = await this.probot.auth(target.installationId);
    const { skills, broken } = await this.repositorySkills.of(octokit, target);
    const { config, problems } = await loadConfig(
      octokit,
      target,
      [...skills, ...broken].map(({ name }) => name),
    );
    const { library } = this;
    const { repositories } = library;
    if (problems.length === 0) noteSchedule(repositories, target.repositoryId, config.sweep.schedule);
    const stores = {
      comments: new CommentStore(this.database),
      issues: library.issues(target.repositoryId),
      repositories,
    };
    return {
      job,
      target,
      library,
      octokit,
      config,
      problems,
      publisher: new Publisher({
        octokit,
        target,
        ...stores,
        log,
        dryRun: config.dryRun,
        appName: () => this.appName(),
      }),
      drafts: new DraftPublisher(octokit, target, async () => `${await this.appName()}[bot]`),
      octokitFor: (owner, repo) => this.octokitFor(owner, repo),
      skills: skills.filter(({ name }) => config.skills[name]?.enabled !== false),
      brokenSkills: broken,
      tools: {
        toolchain: this.toolchain,
        settings: this.settings,
        project: projectOf(octokit, target, this.settings.home, pull, signal),
        allowedPackages: this.settings.allowedPackages,
        progress: (line) => log.debug(line),
        knowledge: () => library.knowledge(target),
        model: config.model.enabled ? modelOf(this.settings) : undefined,
        dispatch: this.workforce.dispatchFor(job),
        signal,
      },
      store: this.jobs,
      queue: this.queue,
      log,
    };
  }
}
