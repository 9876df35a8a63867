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
export type IssueLocation = z.infer<typeof targetSchema>;

export function statusOf(error: unknown): number | undefined {
  return z.object({ status: z.number() }).safeParse(error).data?.status;
}

export function unlessGone<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) =>
    statusOf(error) === 404 || statusOf(error) === 410 ? undefined : Promise.reject(error),
  );
}

export function nextPage({ link = "" }: { link?: string }): string | undefined {
  return /<([^<>]+)>; *rel="next"/.exec(link)?.[1];
}

// Octokit would repeat a write that got a 5xx, and GitHub may have done the first. The job is retried instead.
export const ONCE = { request: { retries: 0 } };
