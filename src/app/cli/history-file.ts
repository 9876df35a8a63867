// `--history`: what the CLI knows of a repository, from a file of GitHub issues, one a line.
import { Option } from "commander";
import {
  Embeddings,
  History,
  type Knowledge,
  loadApiIndex,
  type PastIssue,
  type TriageRecord,
} from "../../features/triage/index.js";
import { visible } from "../../platform/page/escape.js";
import type { Database } from "../../platform/store/database.js";
import { VectorStore } from "../../platform/store/vectors.js";
import { InputError } from "../../platform/support/errors.js";
import { plural } from "../../platform/support/text.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { Report } from "../../report/report.js";
import { loadSkills } from "../../tools/skills/loader.js";
import { linesOf } from "./batch.js";
import { reportFromJson } from "./input.js";
import { endProgress, progress } from "./terminal.js";

export function historyOption(): Option {
  return new Option("--history <FILE>", "The repository's earlier issues, as JSON or JSON Lines from GitHub");
}

/** A bad line is an error. With `lenient` it is skipped, because a batch reports its bad lines itself. */
export async function readIssues(file: string, lenient = false): Promise<PastIssue[]> {
  const issues: PastIssue[] = [];
  let count = 0;
  let garbled: number | undefined;
  for await (const line of linesOf(file)) {
    count++;
    if (line.trim() === "") continue;
    if (line.includes("\ufffd")) garbled ??= count;
    try {
      const issue = asPast(reportFromJson(line, `Line ${count} of ${file}`));
      if (!issue) throw new InputError("bad-issue", `Line ${count} of ${file} has no number.`);
      // GitHub lists pull requests among the issues.
      if (!issue.paths) issues.push(issue);
    } catch (error) {
      if (!lenient || !(error instanceof InputError)) throw error;
    }
  }
  // U+FFFD suggests a wrong encoding, but an issue may really contain it, so this is only a warning.
  if (garbled && !lenient)
    warn(`Line ${garbled} of ${file} has an unreadable character. If the file is not UTF-8 or UTF-16, save it as one.`);
  if (issues.length === 0 && !lenient) warn(`${file} holds no issues, so nothing is learnt from it.`);
  return issues;
}

/** Prints a warning that stays on the terminal, where a progress line would be overwritten. */
function warn(message: string): void {
  endProgress();
  console.error(`warning: ${visible(message)}`);
}

export function asPast(report: Report): (PastIssue & Pick<Report, "paths">) | undefined {
  const { number, createdAt = 0, labels = [], closed } = report;
  return number === undefined ? undefined : { ...report, number, createdAt, labels, open: !closed };
}

export interface Sources {
  /** The issues that triage learns from. */
  past: PastIssue[];
  /** The issues to triage. They can be found as duplicates of each other, but triage never learns from them. */
  asked: PastIssue[];
}

export async function knowledgeFrom(
  { past, asked }: Sources,
  toolchain: Toolchain,
  database: Database,
): Promise<Knowledge & { add(issue: PastIssue): void }> {
  const texts = new Map<number, PastIssue>();
  const history = new History((number) => texts.get(number));
  const isAsked = new Set(asked.map(({ number, title }) => `${number} ${title}`));
  function* kept(issues: PastIssue[], withLabels: boolean): Generator<PastIssue> {
    for (const issue of issues) {
      texts.set(issue.number, issue);
      yield withLabels && !isAsked.has(`${issue.number} ${issue.title}`) ? issue : { ...issue, labels: [] };
    }
  }
  if (past.length > 0) progress(`Learning from ${plural(past.length, "issue")}`);
  await history.addAll(kept(past, true));
  const hasAreas = history.all().some(({ area }) => area);
  const models = await history.train(hasAreas ? await loadApiIndex(toolchain, progress) : new Map(), []);
  await history.addAll(kept(asked, false));
  return {
    history,
    models: async () => models,
    findings: new Map<number, TriageRecord>(),
    embeddings: new Embeddings(new VectorStore(database), toolchain),
    waitsForEmbeddings: true,
    skills: loadSkills().skills.map(({ name }) => name),
    add(issue) {
      for (const unlabelled of kept([issue], false)) history.set(unlabelled);
    },
  };
}
