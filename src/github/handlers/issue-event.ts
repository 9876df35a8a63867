// An issue was opened or edited, or a pull request opened or pushed to: run the skills that ask for that, and keep the one automatic comment up to date.
import * as z from "zod";
import { reportSchema } from "../../issue/report.js";
import { Hopeless } from "../../jobs/queue.js";
import { answer } from "../../jobs/skill-job.js";
import { text } from "../../render/page.js";
import { newsOf, pageOf } from "../../skills/results.js";
import { runSteps, withOptions } from "../../skills/run-steps.js";
import { EVENTS } from "../../skills/workflow.js";
import { withPaths } from "../command-input.js";
import { CONFIG_PATH, toolDefaults } from "../config.js";
import { pullSchema } from "../project.js";
import { actOnApiChanges } from "../proposal-actions.js";
import { overQuota } from "../quotas.js";
import { targetSchema } from "../target.js";
import { actOnTriage } from "../triage-actions.js";
import type { JobContext } from "./handler.js";

const AUTOMATIC_SLOT = "auto";

const payloadSchema = z.object({
  target: targetSchema,
  event: z.enum(EVENTS),
  report: reportSchema,
  pull: pullSchema.optional(),
});
export type IssueEventPayload = z.infer<typeof payloadSchema>;

export async function handleIssueEvent(context: JobContext): Promise<string> {
  const { job, target, octokit, config, problems, skills, store, tools, publisher } = context;
  const { event, report } = payloadSchema.parse(job.payload);
  // A reporter cannot mend the config, so only those who give a command are told.
  if (problems.length > 0) throw new Hopeless(`${CONFIG_PATH} is not valid. ${problems.join(" ")}`);
  const steps = skills
    .filter(({ name }) => config.skills[name]?.automatic !== false)
    .flatMap(({ workflow }) => workflow?.triggers ?? [])
    .flatMap((trigger) => (trigger.on.includes(event) ? trigger.steps : []));
  if (steps.length === 0) return `No skill acts on ${event}`;
  if (store.isSuperseded(job)) return "The issue was edited since";
  // Nobody asked, so only an answer that has gone stale is told.
  const refusal = overQuota("issue-event", context);
  if (refusal)
    return publisher.hasComment(AUTOMATIC_SLOT) ? publisher.comment(AUTOMATIC_SLOT, [text(refusal)]) : refusal;

  const { results, page, news } = await answer(job, store, async () =>
    runSteps(withOptions(steps, toolDefaults(config)), await withPaths(octokit, target, report, steps), {
      ...tools,
      // Otherwise any stranger could spend the operator's tokens.
      model: config.model.automatic ? tools.model : undefined,
    }),
  );
  if (store.isSuperseded(job)) return "The issue was edited since";
  const tagged = await actOnTriage(results, context);
  await actOnApiChanges(results, context);
  if (!news && tagged.length === 0 && !publisher.hasComment(AUTOMATIC_SLOT)) return "Nothing worth a comment";
  const said = news ? pageOf(newsOf(results)) : page;
  const shown = said.length > 0 ? said : [text("Since its last edit, this issue has nothing to run.")];
  const folds = shown.findIndex(({ kind }) => kind === "fold");
  return publisher.comment(AUTOMATIC_SLOT, shown.toSpliced(folds < 0 ? shown.length : folds, 0, ...tagged));
}
