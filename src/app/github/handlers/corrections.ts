// A maintainer's `--expected` and `--actual`, which hold for every later run of that issue.
import { triageRecordSchema } from "../../../features/triage/index.js";
import type { IssueStore } from "../../../platform/store/issues.js";
import type { Corrections, Report } from "../../../report/report.js";
import { corrected, correctionsSchema } from "../../../report/report.js";
import type { JobContext } from "./handler.js";

function correctionsOf(issues: IssueStore, number: number): Corrections | undefined {
  const stored = issues.action(number, "corrections");
  return stored && correctionsSchema.parse(JSON.parse(stored.value));
}

/** Those of another issue than the job's own. */
export async function correctionsOn(
  number: number,
  { histories, target, recall }: JobContext,
): Promise<Corrections | undefined> {
  await recall(number);
  return correctionsOf(histories.issues(target.repositoryId), number);
}

export function withCorrections(report: Report, { histories, target }: JobContext): Report {
  return { ...report, corrections: correctionsOf(histories.issues(target.repositoryId), target.number) };
}

export function keepCorrections(flags: Record<string, unknown>, { histories, target }: JobContext): void {
  const given = correctionsSchema.parse(flags);
  if (given.expected === undefined && given.actual === undefined) return;
  const issues = histories.issues(target.repositoryId);
  issues.recordAction(
    target.number,
    "corrections",
    JSON.stringify(corrected(correctionsOf(issues, target.number), given)),
  );
  // What a sweep found rests on the old reading.
  const findings = issues.findings(triageRecordSchema);
  const finding = findings.get(target.number);
  if (finding) findings.set(target.number, { ...finding, textHash: "" });
}
