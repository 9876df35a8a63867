// A job's repository as git data.
import * as z from "zod";
import { PermanentError } from "../../../jobs/failures.js";
import type { Remote } from "../../../platform/git/git.js";
import type { GitProject } from "../../../platform/git/project.js";
import { Repository } from "../../../platform/git/repository.js";
import { InputError } from "../../../platform/support/errors.js";
import { classify, isUninstalled } from "./failures.js";
import type { IssueLocation, Octokit } from "./target.js";

export const pullSchema = z.object({ head: z.string().regex(/^[\da-f]{40,64}$/), base: z.string() });
export type Pull = z.infer<typeof pullSchema>;

const replySchema = z.object({
  updated_at: z.string(),
  head: z.object({ sha: z.string(), repo: z.object({ pushed_at: z.string().nullish() }).nullish() }),
  base: z.object({ sha: z.string() }),
});

/** A comment's webhook names no commit, so the head is asked for, and refused if it may be newer than the command. */
export async function pullAt(octokit: Octokit, { owner, repo, number }: IssueLocation, time: string): Promise<Pull> {
  const reply = replySchema.parse((await octokit.rest.pulls.get({ owner, repo, pull_number: number })).data);
  const isLater = (other?: string | null): boolean => Date.parse(other ?? "") > Date.parse(time);
  if (isLater(reply.updated_at) && isLater(reply.head.repo?.pushed_at)) {
    const remedy = "Look at what was pushed, then give the command again.";
    throw new InputError("pushed-since", "The pull request may have changed since the command was given.", remedy);
  }
  return pullSchema.parse({ head: reply.head.sha, base: reply.base.sha });
}

/** Made afresh for each use, since a token lasts an hour. */
export async function remoteOf(octokit: Pick<Octokit, "rest" | "auth">, owner: string, repo: string): Promise<Remote> {
  const { data } = await octokit.rest.repos.get({ owner, repo });
  const auth = z.object({ token: z.string() }).safeParse(await octokit.auth({ type: "installation" }));
  return {
    url: z.object({ clone_url: z.url({ protocol: /^https?$/ }) }).parse(data).clone_url,
    token: auth.data?.token,
  };
}

export function projectKey(repositoryId: number): string {
  return `repository-${repositoryId}`;
}

export function projectOf(
  octokit: Octokit,
  { owner, repo, repositoryId, number }: IssueLocation,
  home: string,
  pull?: Pull,
  signal?: AbortSignal,
): GitProject {
  async function clone(): Promise<Repository> {
    const remote = await remoteOf(octokit, owner, repo).catch((error: unknown) => {
      if (!(classify(error) instanceof PermanentError) || isUninstalled(error)) throw error;
      throw new InputError(
        "no-access",
        "The app may not read this repository's code.",
        "Give it the permission `contents: read`.",
      );
    });
    const repository = await Repository.mirror(home, projectKey(repositoryId), remote, signal);
    if (!pull) return repository;
    await repository.fetch(remote, [`refs/pull/${number}/head`], signal);
    // After a forced push, the commit that was meant is on no ref.
    for (const commit of [pull.head, pull.base])
      await repository.resolve(commit).catch(() => repository.fetch(remote, [commit], signal));
    return repository;
  }
  let opened: Promise<Repository> | undefined;
  return { name: `${owner}/${repo}`, key: projectKey(repositoryId), pull, open: () => (opened ??= clone()) };
}
