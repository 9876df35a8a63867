import * as z from "zod";
import { githubIssueSchema } from "../../../report/report.js";
import type { IssueLocation, Octokit } from "./target.js";

export const commentsSchema = z.array(
  z.object({
    id: z.number(),
    body: z.string().default(""),
    updated_at: z.string(),
    author_association: z.string().optional(),
    user: z.object({ login: z.string() }).nullable(),
  }),
);
export type Comment = z.infer<typeof commentsSchema>[number];

/** Oldest first. */
export async function commentsOn(octokit: Octokit, { owner, repo, number }: IssueLocation): Promise<Comment[]> {
  const request = { owner, repo, issue_number: number, per_page: 100 };
  return commentsSchema.parse(await octokit.paginate(octokit.rest.issues.listComments, request));
}

/** The issue that `login` opened and whose body begins with the marker. The list holds pull requests too. */
export async function findOwnIssue(
  { rest, paginate }: Pick<Octokit, "rest" | "paginate">,
  request: { owner: string; repo: string; creator: string; state: "open" | "all" },
  marker: string,
): Promise<number | undefined> {
  for await (const { data } of paginate.iterator(rest.issues.listForRepo, { ...request, per_page: 100 })) {
    const found = z
      .array(githubIssueSchema)
      .parse(data)
      .find((issue) => !issue.pull_request && issue.body?.startsWith(marker));
    if (found) return found.number;
  }
  return undefined;
}
