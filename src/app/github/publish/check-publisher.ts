// Writes the check run on a commit's skills and config.
import * as z from "zod";
import { visible } from "../../../platform/page/escape.js";
import { toMarkdown } from "../../../platform/page/markdown.js";
import { text, when } from "../../../platform/page/page.js";
import { plural, quote } from "../../../platform/support/text.js";
import { type Octokit, ONCE, statusOf, type Target } from "../client/target.js";
import type { Remark } from "../config/settings-check.js";

const NAME = "Reprobot skills and config";
// GitHub takes 50 annotations a call and 65,535 bytes of summary. Fifty of these fit in that, however they are escaped.
const MAX_REMARKS = 50;
const MAX_MESSAGE_LENGTH = 200;

const runsSchema = z.object({ check_runs: z.array(z.object({ external_id: z.string().nullable() })) });

export async function publishCheck(octokit: Octokit, target: Target, commit: string, all: Remark[]): Promise<string> {
  const { owner, repo } = target;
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
  const external_id = `reprobot:${target.number}`;
  try {
    // An earlier attempt may have made it and not heard back.
    const { data } = await octokit.rest.checks.listForRef({ owner, repo, ref: commit, check_name: NAME });
    if (runsSchema.parse(data).check_runs.some((run) => run.external_id === external_id)) return "Checked already";
    const annotations = shown.map(({ path, line, level, message }) => {
      return { path, start_line: line, end_line: line, annotation_level: level, message: visible(message) };
    });
    const conclusion = errors.length > 0 ? "failure" : "success";
    const output = { title, summary, annotations };
    await octokit.rest.checks.create({
      owner,
      repo,
      name: NAME,
      head_sha: commit,
      external_id,
      conclusion,
      output,
      ...ONCE,
    });
    return `Checked the skills and the config: ${title}`;
  } catch (error) {
    if (statusOf(error) === 403 && /not accessible/i.test(`${error}`))
      return "The app lacks the permission `checks: write`";
    throw error;
  }
}
