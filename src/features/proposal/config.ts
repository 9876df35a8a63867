// The `proposal` section of a repository's config.
import * as z from "zod";

export const proposalConfigSchema = z
  .strictObject({
    push: z.boolean().default(false),
    fork: z
      .string()
      .regex(/^[\w-]+\/[\w.-]+$/, "expected owner/name")
      .optional(),
    docsLabel: z.boolean().default(true),
  })
  .prefault({});
export type ProposalConfig = z.infer<typeof proposalConfigSchema>;
