import { type Command, InvalidArgumentError } from "commander";
import { libraryStatePage, libraryTask } from "../../../features/repro/index.js";
import { runTool } from "../../../features/tool.js";
import type { PastIssue } from "../../../features/triage/index.js";
import { triageTool } from "../../../features/triage/index.js";
import { toMarkdown } from "../../../platform/page/markdown.js";
import type { Page } from "../../../platform/page/page.js";
import { text } from "../../../platform/page/page.js";
import { InputError } from "../../../platform/support/errors.js";
import { issueRef, listed, quote } from "../../../platform/support/text.js";
import { readDocument } from "../../../report/document.js";
import { isBugReport } from "../../../report/kind.js";
import { MAX_BODY_LENGTH, NO_REPORT } from "../../../report/report.js";
import { forReporters, newsOf, pageOf } from "../../../tools/results.js";
import { runStep } from "../../../tools/skills/run-steps.js";
import { readIssues } from "../history-file.js";
import type { Session } from "../session.js";
import { withTools } from "../session.js";
import { starterFiles, WORKFLOW_PATH, writeStarterFiles } from "../starter-files.js";
import { confirms, print, printJson, printPage } from "../terminal.js";

const PREVIEWS = 3;

interface Options {
  history?: string;
  count: number;
  write?: boolean;
  action?: string;
  build: boolean;
  json?: boolean;
}

interface Preview {
  number: number;
  title: string;
  /** Empty where the bot would have kept quiet. */
  page: Page;
}

export function register(program: Command): void {
  program
    .command("init")
    .description("Show what Reprobot finds in a library's repository, and set it up there. Nothing is sent to GitHub")
    .argument("[dir]", "a clone of the repository", ".")
    .option("--history <FILE>", "Show the comments that the latest bug reports in this file would have got")
    .option("--count <N>", "How many of those reports to show", wholeNumber, PREVIEWS)
    .option("--write", "Write the workflow and the config without asking. A file that exists is kept")
    .option("--action <OWNER/NAME@REF>", "The repository that holds Reprobot, for the workflow", actionName)
    .option("--no-build", "Do not try to build the default branch")
    .option("--json", "Print one JSON object")
    .action(init);
}

function wholeNumber(given: string): number {
  if (!/^[1-9]\d{0,2}$/.test(given)) throw new InvalidArgumentError("It takes a whole number from 1 to 999.");
  return Number(given);
}

function actionName(given: string): string {
  if (!/^[\w.-]+\/[\w.-]+@[\w./-]+$/.test(given)) throw new InvalidArgumentError("Write it like acme/reprobot@main.");
  return given;
}

async function init(dir: string, { history, count, write, action, build, json }: Options): Promise<void> {
  const past = history === undefined ? [] : await readIssues(history);
  const latest = past
    .filter(looksLikeBugReport)
    .sort((a, b) => b.createdAt - a.createdAt || b.number - a.number)
    .slice(0, count);
  const { state, previews } = await withTools(
    async (session) => {
      const state = await runTool(libraryTask, NO_REPORT, { build }, session);
      if (!json) printPage(libraryStatePage(state));
      const previews: Preview[] = [];
      for (const issue of latest) {
        previews.push(await preview(issue, session));
        if (!json) printPreview(previews.at(-1));
      }
      return { state, previews };
    },
    { past, asked: latest },
    { repo: dir },
  );
  const files = await starterFiles(dir, state, action);
  const names = listed(files.map(({ name }) => name));
  const written =
    write || (!json && files.length > 0 && (await confirms(`Write ${names}?`))) ? await writeStarterFiles(files) : [];
  if (json) {
    const comments = previews.map(({ page, ...issue }) => ({
      ...issue,
      comment: page.length > 0 ? toMarkdown(page) : null,
    }));
    return printJson({ ...state, comments, written });
  }
  if (history !== undefined && latest.length === 0) print(`\n${history} holds no bug report.`);
  if (files.length === 0) print("\nThe workflow and the config exist already.");
  else if (written.length === 0) print(`\n\`reprobot init --write\` writes ${names}.`);
  else
    print(
      `\nWrote ${names}.${!action && names.includes(WORKFLOW_PATH) ? " In the workflow, replace OWNER with the owner of the repository that holds Reprobot." : ""} Commit to the default branch to start.`,
    );
}

function looksLikeBugReport(issue: PastIssue): boolean {
  if (issue.labels.some((label) => /\bbug\b/i.test(label))) return true;
  // An issue past the limits cannot be read.
  return issue.body.length <= MAX_BODY_LENGTH && isBugReport(readDocument(issue));
}

async function preview({ number, title, body, createdAt }: PastIssue, session: Session): Promise<Preview> {
  session.progress(`Triaging #${number}`);
  try {
    const result = await runStep({ tool: triageTool.name, with: {} }, { number, title, body, createdAt }, session);
    return { number, title, page: forReporters(pageOf(newsOf([result]))) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { number, title, page: [] };
  }
}

function printPreview(shown?: Preview): void {
  if (!shown) return;
  print("");
  printPage([
    { kind: "heading", text: `${issueRef(shown.number)} ${quote(shown.title)}` },
    ...(shown.page.length > 0 ? shown.page : [text("It would have got no comment.")]),
  ]);
}
