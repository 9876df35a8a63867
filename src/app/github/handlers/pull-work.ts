// Tools that keep a comment and a check run of their own on a pull request. They build it, so each push gets a job apart.
import { answer } from "../../../jobs/skill-job.js";
import { describeError } from "../../../platform/support/errors.js";
import { unique } from "../../../platform/support/text.js";
import { toolNamed } from "../../../tools/registry.js";
import type { Results } from "../../../tools/results.js";
import { MODEL, pageOf } from "../../../tools/results.js";
import { runSteps } from "../../../tools/skills/run-steps.js";
import type { Step } from "../../../tools/skills/workflow.js";
import { hasRole, roleOf } from "../client/permissions.js";
import type { CommandWorkPayload, IssueEventPayload } from "../intake/payloads.js";
import { commandWorkSchema } from "../intake/payloads.js";
import { publishToolCheck } from "../publish/check-publisher.js";
import { withClosed } from "./command-input.js";
import type { JobContext } from "./handler.js";

/** Such a tool's comment is one, whether a push or a command started it. */
export function slotOnPull(steps: Step[]): string | undefined {
  const [step, ...others] = steps;
  return step && others.length === 0 && toolNamed(step.tool).onPull ? step.tool : undefined;
}

/** The author and whoever pushed must both have write access, unless the config allows anyone. */
export async function queuePullWork(
  steps: Step[],
  { report, pull, author }: IssueEventPayload,
  context: JobContext,
): Promise<void> {
  const { job, target, octokit, config, queue } = context;
  async function mayWrite(): Promise<boolean> {
    for (const user of unique([author ?? "", job.user]))
      if (!user || !hasRole(await roleOf(octokit, target, user), "write")) return false;
    return true;
  }
  for (const step of pull ? steps : []) {
    const key = `${job.key}:${step.tool}`;
    if (!(toolNamed(step.tool).onPull?.isForAnyone(config) || (await mayWrite()))) continue;
    const payload: CommandWorkPayload = {
      target,
      slot: step.tool,
      steps: [step],
      report: await withClosed(report, context),
      pull,
      role: "write",
    };
    const lane = `${step.tool}:${target.repositoryId}:${target.number}`;
    queue.add([
      {
        key,
        lane,
        revision: job.revision,
        kind: "pull-work",
        pool: "build",
        user: job.user,
        repositoryId: target.repositoryId,
        payload,
      },
    ]);
  }
}

export async function handlePullWork(context: JobContext): Promise<string> {
  const { job, store, tools, publisher } = context;
  const { slot, steps, report } = commandWorkSchema.parse(job.payload);
  if (store.isSuperseded(job)) return "A later push takes its place";
  const { results, page, news, refusal } = await answer(job, store, () =>
    runSteps(steps, report, { ...tools, model: undefined }),
  );
  if (store.isSuperseded(job)) return "A later push takes its place";
  await publishChecks(results, context);
  if (news || publisher.hasComment(slot)) return publisher.comment(slot, page);
  return refusal ? describeError(refusal) : "Nothing worth a comment";
}

export async function publishChecks(
  results: Results,
  { octokit, target, config, tools, log }: JobContext,
): Promise<void> {
  for (const result of results.filter(({ tool }) => tool !== MODEL)) {
    const { name, output, onPull } = toolNamed(result.tool);
    const check = onPull?.check(output.parse(result.evidence), config);
    if (!check || check.commit !== tools.project?.pull?.head) continue;
    const note = config.dryRun
      ? "Dry run: made no check run"
      : await publishToolCheck(octokit, target, name, check, pageOf([result]));
    if (note) log.info({ tool: name }, note);
  }
}
