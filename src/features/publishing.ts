// What the tools that can publish a branch have in common: their flags, and their keys in the config.
import * as z from "zod";

const repositorySchema = z
  .string()
  .regex(/^[\w-]+\/[\w.-]+$/, "expected owner/name")
  .optional();

export const publishOptionsSchema = z.object({
  publish: z.enum(["comment", "issue", "pr"]).optional().describe("Publish the draft: comment, issue or pr"),
  to: repositorySchema
    .describe("The GitHub repository to publish to, if the input is not one of its issues")
    .meta({ local: true }),
  fork: repositorySchema.describe("The GitHub repository that the branch is pushed to").meta({ local: true }),
});

export const pushConfigSchema = z.strictObject({ push: z.boolean().default(false), fork: repositorySchema });
