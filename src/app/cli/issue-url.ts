import { Octokit } from "@octokit/rest";
import { describeError, InputError, SetupError } from "../../platform/support/errors.js";
import { githubIssueSchema, type Report, reportFromIssue } from "../../report/report.js";
import { statusOf } from "../github/client/target.js";

export interface IssueAddress {
  owner: string;
  repo: string;
  number: number;
  enterprise: boolean;
}

/** Only github.com and the configured GHE_HOST are taken, so that the token goes nowhere else. */
export function parseIssueUrl(address: string, env: NodeJS.ProcessEnv = process.env): IssueAddress {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const [, owner, repo, number] = /^\/([\w.-]+)\/([\w.-]+)\/(?:issues|pull)\/(\d+)/.exec(url?.pathname ?? "") ?? [];
  const enterprise = url !== undefined && url.host === env.GHE_HOST;
  if (!owner || !repo || !(enterprise || url?.host.replace(/^www\./, "") === "github.com")) {
    throw new InputError(
      "bad-url",
      `${address} is not the address of a GitHub issue.`,
      "Write it like https://github.com/OWNER/REPO/issues/1.",
    );
  }
  return { owner, repo, number: Number(number), enterprise };
}

export function userToken(env: NodeJS.ProcessEnv = process.env): string | undefined {
  return env.GITHUB_TOKEN || env.GH_TOKEN;
}

export function userOctokit(enterprise: boolean, env: NodeJS.ProcessEnv = process.env): Octokit {
  const quiet = (): void => {};
  return new Octokit({
    auth: userToken(env),
    log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
    ...(enterprise ? { baseUrl: `${env.GHE_PROTOCOL || "https"}://${env.GHE_HOST}/api/v3` } : {}),
  });
}

export async function fetchIssue(address: string, env: NodeJS.ProcessEnv = process.env): Promise<Report> {
  const { owner, repo, number, enterprise } = parseIssueUrl(address, env);
  try {
    const { data } = await userOctokit(enterprise, env).issues.get({ owner, repo, issue_number: number });
    return reportFromIssue(githubIssueSchema.parse(data));
  } catch (error) {
    if (statusOf(error) !== 404 && statusOf(error) !== 410)
      throw new SetupError("github", `GitHub did not give the issue: ${describeError(error)}`);
    throw new InputError(
      "no-issue",
      `${owner}/${repo} has no issue ${number}.`,
      "For a private repository, set GITHUB_TOKEN.",
    );
  }
}
