// workflow.yml: when a skill acts, and the tools that it runs. It is a list, not a language.
import * as z from "zod";
import { CONDITIONS, TOOLS } from "../registry.js";

/** GitHub's repository roles, lowest first. */
export const ROLES = ["read", "triage", "write", "maintain", "admin"] as const;
export const roleSchema = z.enum(ROLES);
export type Role = z.infer<typeof roleSchema>;

export const EVENTS = ["issues.opened", "issues.edited", "pull_request.opened", "pull_request.synchronize"] as const;

export const stepSchema = z
  .strictObject({
    tool: z.enum(TOOLS.map(({ name }) => name)),
    with: z.record(z.string(), z.unknown()).default({}),
    when: z.enum(Object.keys(CONDITIONS)).optional(),
  })
  .superRefine((step, context) => {
    const issues = TOOLS.find(({ name }) => name === step.tool)?.input.safeParse(step.with).error?.issues ?? [];
    for (const { path, message } of issues) context.addIssue({ code: "custom", path: ["with", ...path], message });
  });
export type Step = z.infer<typeof stepSchema>;

const stepsSchema = z.array(stepSchema).min(1).max(20);

export const workflowSchema = z.strictObject({
  /** The least role that may give the skill's commands. */
  role: roleSchema.default("write"),
  triggers: z.array(z.strictObject({ on: z.array(z.enum(EVENTS)), steps: stepsSchema })).default([]),
  commands: z
    .record(z.string().regex(/^[a-z][a-z-]{0,30}$/), z.strictObject({ description: z.string(), steps: stepsSchema }))
    .default({}),
});
export type Workflow = z.infer<typeof workflowSchema>;
