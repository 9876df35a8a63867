// What each kind of job is stored with. Jobs that an earlier release left waiting must still parse.
import * as z from "zod";
import { reportSchema } from "../../../report/report.js";
import { EVENTS, roleSchema, stepSchema } from "../../../tools/skills/workflow.js";
import { pullSchema } from "../client/project.js";
import { targetSchema } from "../client/target.js";

export const commandPayloadSchema = z.object({
  target: targetSchema,
  slot: z.string(),
  words: z.array(z.string()),
  /** Who wrote the command: for an edit, the editor. */
  user: z.string(),
  comment: z.object({ id: z.number(), body: z.string(), at: z.string() }),
  issueAuthor: z.string(),
  /** The issue as it was when the command was given. */
  report: reportSchema,
});

export type CommandPayload = z.infer<typeof commandPayloadSchema>;

export const issueEventPayloadSchema = z.object({
  target: targetSchema,
  event: z.enum(EVENTS),
  report: reportSchema,
  pull: pullSchema.optional(),
  /** Who opened it. */
  author: z.string().optional(),
});

export type IssueEventPayload = z.infer<typeof issueEventPayloadSchema>;

export const skillCheckPayloadSchema = z.object({ target: targetSchema, commit: z.string() });

export const askSchema = z.object({
  /** The one that was named, or those to choose from. */
  skills: z.array(z.string()),
  named: z.boolean(),
  request: z.string(),
  tools: z.array(z.string()),
});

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

export const followUpPayloadSchema = z.object({
  target: targetSchema,
  pull: pullSchema.optional(),
  /** The id of the job whose answer left a build out. */
  original: z.number(),
  /** In place of running it all again: one more step, and the job whose results that is added to. */
  addition: z.object({ step: stepSchema, to: z.number() }).optional(),
});
