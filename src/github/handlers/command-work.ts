// Does the work of a command that was accepted, and replies.
import * as z from "zod";
import { reportSchema } from "../../issue/report.js";
import { type Answer, answer } from "../../jobs/skill-job.js";
import { text } from "../../render/page.js";
import { toolNamed } from "../../skills/registry.js";
import { roleSchema, stepSchema } from "../../skills/workflow.js";
import { ProgressComment } from "../progress-comment.js";
import { pullSchema } from "../project.js";
import { publishShownDraft, pushPrototype } from "../proposal-actions.js";
import { targetSchema } from "../target.js";
import type { JobContext } from "./handler.js";

export const commandWorkSchema = z.object({
  target: targetSchema,
  slot: z.string(),
  steps: z.array(stepSchema),
  report: reportSchema,
  pull: pullSchema.optional(),
  /** Who gave the command. */
  user: z.string().optional(),
  /** The least role that could give it, and so may cancel it. */
  role: roleSchema.default("triage"),
});
export type CommandWorkPayload = z.infer<typeof commandWorkSchema>;

export async function handleCommandWork(context: JobContext): Promise<string> {
  const payload = commandWorkSchema.parse(context.job.payload);
  const published = await publishShownDraft(payload, context);
  if (published) return context.publisher.comment(payload.slot, published);
  const answered = await answerWithProgress(payload, context);
  context.tools.signal?.throwIfAborted();
  const page = (await pushPrototype(answered.results, payload, context)) ?? answered.page;
  return context.publisher.comment(
    payload.slot,
    page.length > 0 ? page : [text("The command has nothing to do here.")],
  );
}

async function answerWithProgress(
  { slot, steps, report }: CommandWorkPayload,
  { job, store, tools, publisher, log }: JobContext,
): Promise<Answer> {
  if (!steps.some(({ tool }) => toolNamed(tool).lengthy)) return answer(job, store, steps, report, tools);
  const shown = new ProgressComment((page) => publisher.comment(slot, page), log);
  try {
    return await answer(job, store, steps, report, { ...tools, progress: (line) => shown.add(line) });
  } finally {
    await shown.close();
  }
}
