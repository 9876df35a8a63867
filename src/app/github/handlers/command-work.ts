// Does the work of a command that was accepted, and replies.
import * as z from "zod";
import type { ToolContext } from "../../../features/tool.js";
import { type Answer, answer } from "../../../jobs/skill-job.js";
import { text } from "../../../platform/page/page.js";
import { reportSchema } from "../../../report/report.js";
import { toolNamed } from "../../../tools/registry.js";
import { runSteps } from "../../../tools/skills/run-steps.js";
import { roleSchema, stepSchema } from "../../../tools/skills/workflow.js";
import { pullSchema } from "../client/project.js";
import { targetSchema } from "../client/target.js";
import { ProgressComment } from "../publish/progress-comment.js";
import type { JobContext } from "./handler.js";
import { publishShownDraft, pushPrototype } from "./proposal-actions.js";
import { actOnModelRequest, answerAsk, askSchema } from "./skill-requests.js";

export const commandWorkSchema = z.object({
  target: targetSchema,
  slot: z.string(),
  steps: z.array(stepSchema),
  /** In place of steps, a skill to run. */
  ask: askSchema.optional(),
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
  await actOnModelRequest(answered.results, context);
  const page = (await pushPrototype(answered.results, payload, context)) ?? answered.page;
  return context.publisher.comment(
    payload.slot,
    page.length > 0 ? page : [text("The command has nothing to do here.")],
  );
}

async function answerWithProgress(
  { slot, steps, ask, report }: CommandWorkPayload,
  context: JobContext,
): Promise<Answer> {
  const { job, store, tools, publisher, log } = context;
  const work = (given: ToolContext): Promise<Answer> =>
    answer(job, store, () => (ask ? answerAsk(ask, report, context, given) : runSteps(steps, report, given)));
  if (!ask && !steps.some(({ tool }) => toolNamed(tool).lengthy)) return work(tools);
  const shown = new ProgressComment((page) => publisher.comment(slot, page), log);
  try {
    return await work({ ...tools, progress: (line) => shown.add(line) });
  } finally {
    await shown.close();
  }
}
