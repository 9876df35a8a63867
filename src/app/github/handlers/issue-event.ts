import { PermanentError } from "../../../jobs/failures.js";
import { answer } from "../../../jobs/skill-job.js";
import { CONFIG_PATH } from "../../../platform/git/project.js";
import { text } from "../../../platform/page/page.js";
import { describeError } from "../../../platform/support/errors.js";
import { toolNamed } from "../../../tools/registry.js";
import { forReporters, newsOf, pageOf } from "../../../tools/results.js";
import { runSteps, withOptions } from "../../../tools/skills/run-steps.js";
import { toolDefaults } from "../config/config.js";
import { issueEventPayloadSchema } from "../intake/payloads.js";
import { AUTOMATIC_SLOT } from "../publish/memory.js";
import { withPaths } from "./command-input.js";
import { withCorrections } from "./corrections.js";
import { queueAddition, queueFollowUp } from "./follow-up.js";
import type { JobContext } from "./handler.js";
import { carryOutActions } from "./issue-actions.js";
import { queuePullWork } from "./pull-work.js";
import { overQuota } from "./quotas.js";

export async function handleIssueEvent(context: JobContext): Promise<string> {
  const { job, original, target, octokit, config, problems, skills, store, tools, publisher } = context;
  const payload = issueEventPayloadSchema.parse(job.payload);
  const { event, report } = payload;
  // A reporter cannot mend the config, so only those who give a command are told.
  if (problems.length > 0) throw new PermanentError(`${CONFIG_PATH} is not valid. ${problems.join(" ")}`);
  const all = skills
    .filter(({ name }) => config.skills[name]?.automatic !== false)
    .flatMap(({ workflow }) => workflow?.triggers ?? [])
    .flatMap((trigger) => (trigger.on.includes(event) ? trigger.steps : []));
  const steps = all.filter(({ tool }) => !toolNamed(tool).onPull);
  if (all.length === 0) return `No skill acts on ${event}`;
  if (store.isSuperseded(original ?? job)) return "The issue was edited since";
  // Nobody asked, so only an answer that has gone stale is told.
  const refusal = !original && overQuota("issue-event", context);
  if (refusal)
    return publisher.hasComment(AUTOMATIC_SLOT) ? publisher.comment(AUTOMATIC_SLOT, [text(refusal)]) : refusal;

  if (!original)
    await queuePullWork(
      withOptions(
        all.filter((step) => !steps.includes(step)),
        toolDefaults(config),
      ),
      payload,
      context,
    );
  const {
    results,
    page,
    news,
    refusal: unread,
  } = await answer(job, store, async () =>
    runSteps(
      withOptions(steps, toolDefaults(config)),
      await withPaths(octokit, target, withCorrections(report, context), steps),
      {
        ...tools,
        deferBuilds: !original,
        // Otherwise any stranger could spend the operator's tokens.
        model: config.model.automatic ? tools.model : undefined,
      },
    ),
  );
  if (store.isSuperseded(original ?? job)) return "The issue was edited since";
  queueFollowUp(results, context);
  queueAddition(results, context);
  const tagged = await carryOutActions(results, context);
  // Only its author can bring a report within the limits. Any other refusal is for the operator's log.
  const isPastLimit = unread?.code === "too-large" || unread?.code === "too-deep";
  if (!news && !isPastLimit && tagged.length === 0 && !publisher.hasComment(AUTOMATIC_SLOT))
    return unread ? describeError(unread) : "Nothing worth a comment";
  const said = forReporters(news ? pageOf(newsOf(results)) : page);
  const shown = said.length > 0 ? said : [text("Since its last edit, this issue has nothing to run.")];
  const folds = shown.findIndex(({ kind }) => kind === "fold");
  return publisher.comment(AUTOMATIC_SLOT, shown.toSpliced(folds < 0 ? shown.length : folds, 0, ...tagged));
}
