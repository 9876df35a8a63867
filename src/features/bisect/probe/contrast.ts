// How the runs at the two ends differ, and which of them another run is like.

import type { Case } from "../../../engine/judge/case.js";
import { judgeRun } from "../../../engine/judge/judge.js";
import { behaveAlike } from "../../../engine/judge/noise.js";
import { executed, type Observation } from "../../../engine/observation.js";
import { firstLine, quote } from "../../../platform/support/text.js";
import { concreteOf, isFailure } from "../../../report/claims/expectation.js";
import type { BisectStep } from "../evidence.js";
import type { Stop } from "./probe.js";

export interface Contrast {
  badEnd: "older" | "newer";
  good: Observation[];
  bad: Observation[];
  /** False where the report states nothing that a run matches, so that only the difference is followed. */
  claimed: boolean;
}

export function contrastOf(
  older: Observation[],
  newer: Observation[],
  report: Case,
  saidBad?: Contrast["badEnd"],
): Contrast | Stop {
  const both = `At the older end it ${describe(older[0])}, and at the newer it ${describe(newer[0])}.`;
  const has = (runs: Observation[], standing: string): boolean =>
    runs.some((run) => judgeRun(run, report).standing === standing);
  const isClean = (runs: Observation[]): boolean =>
    runs.every(({ outcome, exitCode }) => outcome === "ok" && !exitCode);
  const split = (olderIsBad: boolean, claimed: boolean): Contrast =>
    olderIsBad
      ? { badEnd: "older", bad: older, good: newer, claimed }
      : { badEnd: "newer", bad: newer, good: older, claimed };

  if (has(older, "bad") && has(newer, "bad"))
    return { status: "no-change", reason: `Both ends have the problem. ${both}` };
  if (has(older, "bad") || has(newer, "bad")) {
    const contrast = split(has(older, "bad"), true);
    if (has(contrast.good, "good") || isClean(contrast.good)) return contrast;
    return { status: "inconclusive", reason: `One end has the problem, and the other fails in another way. ${both}` };
  }
  if (![...older, ...newer].every(executed)) return { status: "inconclusive", reason: both };
  if (alike(older, newer, report)) return { status: "no-change", reason: `At both ends it ${describe(older[0])}.` };
  if (concreteOf(report.claim, "actual").some(({ check, source }) => isFailure(check) && source === "stated"))
    return { status: "inconclusive", reason: `The ends differ, but neither fails as the report says. ${both}` };
  if (isClean(older) !== isClean(newer)) return split(isClean(newer), false);
  return split(has(older, "good") === has(newer, "good") ? saidBad === "older" : has(newer, "good"), false);
}

/** Which end a run resembles. One that resembles neither fails for another reason, so its commit is skipped. */
export function classify(run: Observation, { good, bad, claimed }: Contrast, report: Case): BisectStep["result"] {
  const [likeGood, likeBad] = [alike([run], good, report), alike([run], bad, report)];
  if (!claimed) return likeGood === likeBad ? "skip" : likeBad ? "bad" : "good";
  const { standing, sure } = judgeRun(run, report);
  if (standing === "bad") return sure || likeBad ? "bad" : "skip";
  const survives = run.outcome === "ok" && bad.some(({ outcome }) => outcome !== "ok");
  return likeGood || (standing === "good" && (sure || survives)) ? "good" : "skip";
}

function alike(some: Observation[], others: Observation[], { draft }: Case): boolean {
  const sameExit = some.some(({ exitCode }) => others.some((other) => other.exitCode === exitCode));
  return sameExit && behaveAlike(some, others, draft.workload);
}

/** Completes "It …". */
export function describe(run: Observation | undefined): string {
  if (!run) return "was not run";
  const { outcome, exception, detail = "", output, exitCode } = run;
  if (outcome === "build-error") return `cannot build the repro: ${quote(detail)}`;
  if (outcome === "cannot-run") return `cannot run the repro: ${quote(detail)}`;
  if (outcome === "exception") return `throws ${quote(`${exception?.type}: ${firstLine(exception?.message ?? "")}`)}`;
  if (outcome === "crash") return `crashes with ${quote(firstLine(detail))}`;
  if (outcome === "timeout") return "does not end";
  if (outcome !== "ok") return `reaches the sandbox's limit (${outcome})`;
  if (exitCode) return `exits with ${exitCode}`;
  return output.trim() === "" ? "ends normally" : `prints ${quote(output, 80)}`;
}
