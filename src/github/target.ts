import type { ProbotOctokit } from "probot";
import * as z from "zod";

export type Octokit = InstanceType<typeof ProbotOctokit>;

/** The issue or pull request that a job is about. */
export const targetSchema = z.object({
  installationId: z.number(),
  repositoryId: z.number(),
  owner: z.string(),
  repo: z.string(),
  number: z.number(),
});
export type Target = z.infer<typeof targetSchema>;

export function statusOf(error: unknown): number | undefined {
  return z.object({ status: z.number() }).safeParse(error).data?.status;
}
