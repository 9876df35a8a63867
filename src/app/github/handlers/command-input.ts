// What a command works on. It is bound to the text that its author could see.
import * as z from "zod";
import { closedIssues } from "../../../report/closing.js";
import { blocksOf, isCSharpTag, readDocument } from "../../../report/document.js";
import { githubIssueSchema, MAX_BODY_LENGTH, type Report, reportFromIssue } from "../../../report/report.js";
import { toolNamed } from "../../../tools/registry.js";
import type { Step } from "../../../tools/skills/workflow.js";
import { commentsOn } from "../client/comments.js";
import type { IssueLocation, Octokit } from "../client/target.js";
import { unlessGone } from "../client/target.js";
import { findCommands } from "../intake/command-parser.js";
import type { CommandPayload } from "../intake/payloads.js";
import { readComment } from "../publish/memory.js";
import { correctionsOn } from "./corrections.js";
import type { JobContext } from "./handler.js";

const MAX_COMMENTS = 10;
const MAX_CLOSED = 5;
const MAX_FEEDBACK = 2;
const MEMBERS = ["OWNER", "MEMBER", "COLLABORATOR"];

export async function commandInput(
  octokit: Octokit,
  { target, comment, report, issueAuthor }: CommandPayload,
): Promise<Report> {
  const own = readDocument({ title: "", body: comment.body });
  const code = blocksOf(own).filter(
    ({ language, text }) => isCSharpTag(language) || (language === "" && /;\s*$/m.test(text)),
  );
  if (code.length > 0) {
    // A comment with its own expected or actual result is a whole report. Otherwise the issue's claim is the one to check.
    const whole = own.parts.some(({ section }) => section === "expected" || section === "actual");
    if (whole) return { ...report, title: "", body: comment.body, corrections: undefined };
    return {
      ...report,
      code: code.map(({ text, verbatim }) => verbatim ?? text).join("\n\n"),
      comments: [comment.body],
    };
  }

  const seen = (await commentsOn(octokit, target))
    // With a person's token, the bot's own comments look like a member's.
    .filter(({ body }) => !readComment(body))
    .filter(({ id, updated_at }) => id !== comment.id && Date.parse(updated_at) <= Date.parse(comment.at));
  const feedback = seen
    .filter(({ user, author_association = "" }) => user?.login !== issueAuthor && MEMBERS.includes(author_association))
    .map(({ body }) => body)
    .filter((body) => findCommands(body).length === 0)
    .slice(-MAX_FEEDBACK);
  const comments = seen
    .filter(({ user }) => user?.login === issueAuthor)
    .map(({ body }) => body)
    .filter((body) => findCommands(body).length === 0 || blocksOf(readDocument({ title: "", body })).length > 0)
    .slice(-MAX_COMMENTS);
  while (comments.join("").length > MAX_BODY_LENGTH) comments.shift();
  return { ...report, comments, feedback };
}

/** For a pull request, adds the files that it changes. GitHub lists 3,000 at most. */
export async function withPaths(
  octokit: Octokit,
  { owner, repo, number }: IssueLocation,
  report: Report,
  steps: Pick<Step, "tool">[],
): Promise<Report> {
  if (!report.paths || !steps.some(({ tool }) => toolNamed(tool).learns || toolNamed(tool).usesProject)) return report;
  const data = await octokit.paginate(octokit.rest.pulls.listFiles, {
    owner,
    repo,
    pull_number: number,
    per_page: 100,
  });
  return {
    ...report,
    paths: z
      .array(z.object({ filename: z.string() }))
      .parse(data)
      .map(({ filename }) => filename),
  };
}

/** For a pull request, adds the issues that it closes. */
export async function withClosed(report: Report, context: JobContext): Promise<Report> {
  const { octokit, target } = context;
  const { owner, repo } = target;
  const closes: Report["closes"] = [];
  for (const number of report.paths ? closedIssues(report.body, `${owner}/${repo}`).slice(0, MAX_CLOSED) : []) {
    const reply = await unlessGone(octokit.rest.issues.get({ owner, repo, issue_number: number }));
    const issue = reply && reportFromIssue(githubIssueSchema.parse(reply.data));
    // A transferred issue answers under another number, from a repository that may be private.
    if (issue?.number !== number || issue.paths) continue;
    closes.push({
      number,
      title: issue.title,
      body: issue.body,
      createdAt: issue.createdAt,
      corrections: await correctionsOn(number, context),
    });
  }
  return closes.length > 0 ? { ...report, closes } : report;
}
