// The bot for one event of a workflow run, with the run's own token and no server.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Probot } from "probot";
import * as z from "zod";
import { POOLS } from "../../platform/store/jobs.js";
import { describeError, ExplainedError, InputError } from "../../platform/support/errors.js";
import { readSettings } from "../../platform/support/settings.js";
import { Bot } from "../github/bot.js";
import { backgroundJob } from "../github/intake/scheduler.js";

const SWEEPS = ["schedule", "workflow_dispatch"];
/** A job that must wait longer, as for the rate limit, is left to the next run. */
const PATIENCE_MS = 120_000;
// Probot takes 0 for none, and then uses the token.
const NO_INSTALLATION = 0;

const environmentSchema = z.object({
  GITHUB_TOKEN: z.string().min(1),
  GITHUB_EVENT_NAME: z.enum(["issues", "issue_comment", "pull_request", ...SWEEPS]),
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
  const sweeps = SWEEPS.includes(env.GITHUB_EVENT_NAME);
  const probot = await new Probot({
    githubToken: env.GITHUB_TOKEN,
    baseUrl: env.GITHUB_API_URL,
    logLevel: "info",
  }).ready();
  // Nobody waits for a sweep, so only that run makes embeddings.
  const pools = POOLS.filter((pool) => sweeps || pool !== "background");
  const bot = new Bot(probot, { settings: { ...readSettings(), redisUrl: undefined }, name: "github-actions", pools });
  async function settle(): Promise<void> {
    while (pools.some((pool) => bot.jobs.hasWork(pool, PATIENCE_MS))) await sleep(100);
  }
  const [owner = "", repo = ""] = env.GITHUB_REPOSITORY.split("/");
  const repository = { repositoryId: env.GITHUB_REPOSITORY_ID, installationId: NO_INSTALLATION, owner, repo };
  const run = `run-${env.GITHUB_RUN_ID}-${env.GITHUB_RUN_ATTEMPT}`;
  const [earlier] = bot.jobs.recent(1);
  try {
    // No webhook keeps the cached copy of the issues current.
    bot.histories.repositories.save(repository);
    bot.queue.add([backgroundJob("sync", repository, run)]);
    bot.queue.start();
    await settle();
    const payload = { ...event, installation: { id: NO_INSTALLATION } };
    if (!sweeps) await probot.receive(Object({ id: run, name: env.GITHUB_EVENT_NAME, payload }));
    else if (bot.histories.repositories.state(repository.repositoryId).syncedAt)
      bot.queue.add([backgroundJob("sweep", repository, run)]);
    await settle();
    const failed = bot.jobs.recent(10, { state: "failed" }).filter(({ id }) => id > (earlier?.id ?? 0));
    if (failed[0]) throw new ExplainedError("job-failed", `The ${failed[0].kind} job failed: ${failed[0].note}`);
  } finally {
    await bot.stop();
  }
}

function readEvent(file: string): Record<string, unknown> {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(readFileSync(file, "utf8")));
  } catch (error) {
    throw new InputError("bad-event", `GITHUB_EVENT_PATH holds no event: ${describeError(error)}`);
  }
}
