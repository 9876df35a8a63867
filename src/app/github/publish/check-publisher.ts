// Writes check runs: on a commit's skills and config, and on a build of the default branch that failed.
import * as z from "zod";
import type { PullCheck } from "../../../features/tool.js";
import { visible } from "../../../platform/page/escape.js";
import { toMarkdown } from "../../../platform/page/markdown.js";
import type { Page } from "../../../platform/page/page.js";
import { text, when } from "../../../platform/page/page.js";
import { contentHash } from "../../../platform/support/hash.js";
import { plural, quote } from "../../../platform/support/text.js";
import { type IssueLocation, type Octokit, ONCE, statusOf } from "../client/target.js";
import type { Remark } from "../config/settings-check.js";

// GitHub takes 50 annotations a call and 65,535 bytes of summary. Fifty of these fit in that, however they are escaped.
const MAX_REMARKS = 50;
const MAX_MESSAGE_LENGTH = 200;

const runsSchema = z.object({ check_runs: z.array(z.object({ external_id: z.string().nullable() })) });

export async function publishCheck(
  octokit: Octokit,
  target: IssueLocation,
  commit: string,
  all: Remark[],
): Promise<string> {
  const errors = all.filter(({ level }) => level === "failure");
  const shown = [...errors, ...all.filter(({ level }) => level !== "failure")].slice(0, MAX_REMARKS);
  const title = `${plural(errors.length, "error")} and ${plural(all.length - errors.length, "warning")}`;
  const items = shown.map(
    ({ path, line, message }) => `${quote(path, 100)}, line ${line}: ${message.slice(0, MAX_MESSAGE_LENGTH)}`,
  );
  const summary = toMarkdown([
    text(errors.length > 0 ? "A file with an error is not loaded." : "The skills and the config load."),
    ...when(items.length > 0, { kind: "list", items }),
    ...when(all.length > shown.length, text(`${all.length - shown.length} more are not shown.`)),
  ]);
  const annotations = shown.map(({ path, line, level, message }) => {
    return { path, start_line: line, end_line: line, annotation_level: level, message: visible(message) };
  });
  const conclusion = errors.length > 0 ? "failure" : "success";
  const run = { name: "Reprobot skills and config", conclusion, output: { title, summary, annotations } } as const;
  return (await createOnce(octokit, target, commit, run)) ?? `Checked the skills and the config: ${title}`;
}

/** It is neutral, since the fault may be this machine's and must not hold anything up. */
export async function publishBuildCheck(
  octokit: Octokit,
  target: IssueLocation,
  commit: string,
  problems: string[],
): Promise<string> {
  const title = "Reprobot could not build the library";
  const summary = toMarkdown([
    text("Until it builds, reports run on the released versions alone."),
    { kind: "list", items: problems },
  ]);
  const run = { name: "Reprobot build", conclusion: "neutral", output: { title, summary } } as const;
  return (await createOnce(octokit, target, commit, run)) ?? `${title}. ${problems.join(" ")}`;
}

/** A command may run it again on the same commit, and GitHub then shows the later of the two. */
export function publishToolCheck(
  octokit: Octokit,
  target: IssueLocation,
  tool: string,
  { commit, conclusion, title }: PullCheck,
  page: Page,
): Promise<string | undefined> {
  const summary = toMarkdown(page.filter(({ kind }) => kind !== "fold"));
  const run = { name: `Reprobot ${tool}`, conclusion, output: { title, summary } };
  return createOnce(octokit, target, commit, run, `:${contentHash(run)}`);
}

interface CheckRun {
  name: string;
  conclusion: "success" | "failure" | "neutral";
  output: { title: string; summary: string };
}

/** Says why, where it made none. */
async function createOnce(
  octokit: Octokit,
  { owner, repo, number }: IssueLocation,
  commit: string,
  run: CheckRun,
  variant = "",
): Promise<string | undefined> {
  const external_id = `reprobot:${number}${variant}`;
  try {
    // An earlier attempt may have made it and not heard back.
    const { data } = await octokit.rest.checks.listForRef({ owner, repo, ref: commit, check_name: run.name });
    if (runsSchema.parse(data).check_runs.some((other) => other.external_id === external_id)) return "Checked already";
    await octokit.rest.checks.create({ owner, repo, head_sha: commit, external_id, ...run, ...ONCE });
    return undefined;
  } catch (error) {
    if (statusOf(error) === 403 && /not accessible/i.test(`${error}`))
      return "The app lacks the permission `checks: write`";
    throw error;
  }
}
