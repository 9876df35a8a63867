// Does the work of a command that was accepted, and replies.
import * as z from "zod";
import { reportSchema } from "../../issue/report.js";
import { answer } from "../../jobs/skill-job.js";
import { text } from "../../render/page.js";
import { stepSchema } from "../../skills/workflow.js";
import { targetSchema } from "../target.js";
import type { JobContext } from "./handler.js";

const payloadSchema = z.object({
  target: targetSchema,
  slot: z.string(),
  steps: z.array(stepSchema),
  report: reportSchema,
});
export type CommandWorkPayload = z.infer<typeof payloadSchema>;

export async function handleCommandWork({ job, store, tools, publisher }: JobContext): Promise<string> {
  const { slot, steps, report } = payloadSchema.parse(job.payload);
  const { page } = await answer(job, store, steps, report, tools);
  return publisher.comment(slot, page.length > 0 ? page : [text("The command has nothing to do here.")]);
}
