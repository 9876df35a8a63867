// The bot for one event of a workflow run, with the run's own token and no server.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Probot } from "probot";
import * as z from "zod";
import type { Job, Pool } from "../../platform/store/jobs.js";
import { POOLS } from "../../platform/store/jobs.js";
import type { InstalledRepository } from "../../platform/store/repositories.js";
import { describeError, ExplainedError, InputError } from "../../platform/support/errors.js";
import { readSettings } from "../../platform/support/settings.js";
import { toolNamed } from "../../tools/registry.js";
import { MODEL, resultsSchema } from "../../tools/results.js";
import { Bot } from "../github/bot.js";
import { NO_INSTALLATION } from "../github/client/clients.js";
import type { Octokit } from "../github/client/target.js";
import { statusOf } from "../github/client/target.js";
import { fetchInTime } from "../github/client/transport.js";
import { followUpOf } from "../github/handlers/follow-up.js";
import { addressSchema } from "../github/handlers/job-context.js";
import { recallIssue, recallLabels, recallUses } from "../github/handlers/recall.js";
import { backgroundJob } from "../github/intake/scheduler.js";

const SWEEPS = ["schedule", "workflow_dispatch"];
const ANSWERING: Pool[] = ["quick", "sandbox", "sync", "build"];
/** Only these runs may save the cache, so they fill it for the others. */
const FILLING = ["push", ...SWEEPS];
/** A job that must wait longer, as for the rate limit, ends the run with an error, and the run can be started again. */
const PATIENCE_MS = 120_000;

const environmentSchema = z.object({
  GITHUB_TOKEN: z.string().min(1),
  GITHUB_EVENT_NAME: z.enum(["issues", "issue_comment", "pull_request", ...FILLING]),
  GITHUB_EVENT_PATH: z.string(),
  GITHUB_API_URL: z.url(),
  GITHUB_REPOSITORY: z.string().regex(/^[\w.-]+\/[\w.-]+$/),
  GITHUB_REPOSITORY_ID: z.coerce.number(),
  GITHUB_RUN_ID: z.string(),
  GITHUB_RUN_ATTEMPT: z.string().default("1"),
});

export async function runAction(): Promise<void> {
  const parsed = environmentSchema.safeParse(process.env);
  if (!parsed.success) {
    const problems = parsed.error.issues.map(({ path, message }) => `${path.join(".")}: ${message}.`);
    throw new InputError("not-a-workflow", problems.join(" "), "This command is for a step of a GitHub workflow.");
  }
  const env = parsed.data;
  const event = readEvent(env.GITHUB_EVENT_PATH);
  const fills = FILLING.includes(env.GITHUB_EVENT_NAME);
  const probot = await new Probot({
    githubToken: env.GITHUB_TOKEN,
    baseUrl: env.GITHUB_API_URL,
    logLevel: "info",
  }).ready();
  // Nobody waits for a run that fills the cache, so only that one makes embeddings.
  const pools = fills ? [...POOLS] : ANSWERING;
  const workflowLogin = await loginOf(await probot.auth());
  const bot = new Bot(probot, { settings: { ...readSettings(), redisUrl: undefined }, workflowLogin, pools });
  const [owner = "", repo = ""] = env.GITHUB_REPOSITORY.split("/");
  const run: Run = {
    ...{ bot, id: `run-${env.GITHUB_RUN_ID}-${env.GITHUB_RUN_ATTEMPT}`, name: env.GITHUB_EVENT_NAME },
    repository: { repositoryId: env.GITHUB_REPOSITORY_ID, installationId: NO_INSTALLATION, owner, repo },
    async settle(among = pools) {
      while (among.some((pool) => bot.jobs.hasWork(pool, PATIENCE_MS))) await sleep(100);
    },
  };
  const [earlier] = bot.jobs.recent(1);
  try {
    bot.histories.repositories.save(run.repository);
    bot.queue.start();
    await (fills ? fillCache(run) : answerEvent(run, probot, event));
    await run.settle();
    const own = bot.jobs.recent(100).filter(({ id }) => id > (earlier?.id ?? 0));
    // A sync or a sweep goes on in the next run. An answer that is still waiting would be lost in silence.
    const failed = own.find(
      ({ state, pool }) => state === "failed" || (state === "queued" && ["quick", "sandbox"].includes(pool)),
    );
    if (failed) throw new ExplainedError("job-failed", `The ${failed.kind} job failed: ${failed.note}`);
    if (fills) await bot.tidy();
  } finally {
    await bot.stop();
  }
}

interface Run {
  bot: Bot;
  id: string;
  name: string;
  repository: InstalledRepository;
  /** Waits until these pools, or all, have nothing to do. */
  settle(pools?: Pool[]): Promise<void>;
}

async function fillCache({ bot, id, name, repository, settle }: Run): Promise<void> {
  await bot.toolchain.catalogue
    .installDefaults((line) => bot.log.info(line))
    .catch((err: unknown) => bot.log.warn({ err }, "No runtime was installed"));
  await recallLabels(repository, bot);
  bot.queue.add([backgroundJob("sync", repository, id), backgroundJob("branch-build", repository, id)]);
  await settle();
  if (SWEEPS.includes(name) && bot.histories.repositories.state(repository.repositoryId).syncedAt)
    bot.queue.add([backgroundJob("sweep", repository, id)]);
}

async function answerEvent(
  { bot, id, name, repository, settle }: Run,
  probot: Probot,
  event: Record<string, unknown>,
): Promise<void> {
  // No webhook keeps the cached copy of the issues current. Bringing it up to date takes a moment, and making it may take minutes.
  const isWarm = bot.histories.repositories.state(repository.repositoryId).syncedAt !== undefined;
  async function sync(): Promise<void> {
    await recallLabels(repository, bot);
    bot.queue.add([backgroundJob("sync", repository, id)]);
    await settle(["sync"]);
  }
  const { number } = z.object({ number: z.number() }).parse(event.issue ?? event.pull_request);
  await Promise.all([recallUses(repository, bot), recallIssue({ ...repository, number }, bot), isWarm && sync()]);
  // Duplicates and areas come from the other issues. With no copy of those, the answer is given again once there is one.
  const first = ANSWERING.filter((pool) => isWarm || pool !== "build");
  bot.queue.runOnly(first);
  await probot.receive(Object({ id, name, payload: { ...event, installation: { id: NO_INSTALLATION } } }));
  await settle(first);
  const learners = isWarm
    ? []
    : bot.jobs.recent(100, { state: "done" }).filter((job) => drewOnHistory(bot.jobs.get(job.id)));
  if (learners.length > 0) await sync();
  for (const job of learners) {
    const { target, pull } = addressSchema.parse(job.payload);
    bot.queue.add([followUpOf(job, target, pull)]);
  }
  bot.queue.runOnly(ANSWERING);
}

function drewOnHistory(job?: Job): boolean {
  const results =
    job && ["issue-event", "command-work"].includes(job.kind) ? resultsSchema.safeParse(job.evidence).data : [];
  return results?.some(({ tool }) => tool !== MODEL && toolNamed(tool).learns) ?? false;
}

/** A person's token may ask for its user. An app's may not, and only GraphQL says whose it is. */
async function loginOf(octokit: Octokit): Promise<string> {
  const request = { fetch: fetchInTime };
  const userSchema = z.object({ login: z.string() });
  try {
    return userSchema.parse((await octokit.rest.users.getAuthenticated({ request })).data).login;
  } catch (error) {
    if (statusOf(error) !== 403) throw error;
  }
  const { viewer } = z.object({ viewer: userSchema }).parse(await octokit.graphql("{ viewer { login } }", { request }));
  return `${viewer.login.replace(/\[bot\]$/, "")}[bot]`;
}

function readEvent(file: string): Record<string, unknown> {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(readFileSync(file, "utf8")));
  } catch (error) {
    throw new InputError("bad-event", `GITHUB_EVENT_PATH holds no event: ${describeError(error)}`);
  }
}
