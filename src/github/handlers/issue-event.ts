// An issue was opened or edited: run the skills that ask for that, and keep the one automatic comment up to date.
import * as z from "zod";
import { reportSchema } from "../../issue/report.js";
import { Hopeless } from "../../jobs/queue.js";
import { answer } from "../../jobs/skill-job.js";
import { text } from "../../render/page.js";
import { withOptions } from "../../skills/run-steps.js";
import { EVENTS } from "../../skills/workflow.js";
import { CONFIG_PATH } from "../config.js";
import { targetSchema } from "../target.js";
import type { JobContext } from "./handler.js";

export const AUTOMATIC_SLOT = "auto";

const payloadSchema = z.object({ target: targetSchema, event: z.enum(EVENTS), report: reportSchema });
export type IssueEventPayload = z.infer<typeof payloadSchema>;

export async function handleIssueEvent({
  job,
  config,
  problems,
  skills,
  store,
  tools,
  publisher,
}: JobContext): Promise<string> {
  const { event, report } = payloadSchema.parse(job.payload);
  // A reporter cannot mend the config, so only those who give a command are told.
  if (problems.length > 0) throw new Hopeless(`${CONFIG_PATH} is not valid. ${problems.join(" ")}`);
  const steps = skills
    .filter(({ name }) => config.skills[name]?.automatic !== false)
    .flatMap(({ workflow }) => workflow?.triggers ?? [])
    .flatMap((trigger) => (trigger.on.includes(event) ? trigger.steps : []));
  if (steps.length === 0) return `No skill acts on ${event}`;
  if (store.isSuperseded(job)) return "The issue was edited since";

  const { page, news } = await answer(job, store, withOptions(steps, { repro: config.repro }), report, tools);
  if (store.isSuperseded(job)) return "The issue was edited since";
  if (!news && !publisher.hasComment(AUTOMATIC_SLOT)) return "Nothing worth a comment";
  return publisher.comment(
    AUTOMATIC_SLOT,
    page.length > 0 ? page : [text("Since its last edit, this issue has no repro to run.")],
  );
}
