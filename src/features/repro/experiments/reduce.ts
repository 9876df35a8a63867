// `--minimize`: picks the runtimes that have to keep their results, then minimizes and writes the test.

import { isFlaky } from "../../../engine/search/repeat.js";
import { type Point, type Series, shown } from "../../../engine/search/series.js";
import type { Progress } from "../../../platform/support/progress.js";
import { executed, type ReproEvidence } from "../evidence.js";
import { minimize } from "./minimize.js";
import { regressionTest } from "./regression-test.js";

export async function addMinimized(
  evidence: ReproEvidence,
  series: Series,
  bad: Point | undefined,
  progress: Progress,
): Promise<void> {
  const fails = (column: Point): boolean => executed(shown(column).attempt) && shown(column).attempt.outcome !== "ok";
  const change = series.changes()[0];
  const failing = bad ?? change?.find(fails) ?? change?.[1] ?? series.columns.findLast(fails);
  if (!failing || series.columns.some(isFlaky)) {
    evidence.notes.push(
      failing ? "It was not minimized: it does not fail on every run." : "There is no failure or change to minimize.",
    );
    return;
  }
  const lastBad = evidence.fixedIn ? evidence.runs.findLast(({ standing }) => standing === "bad")?.runtime : undefined;
  const edges = [evidence.regression?.lastGood, evidence.fixedIn, evidence.regression?.firstBad, lastBad].flatMap(
    (version) => series.column(version) ?? [],
  );
  const witnesses = [...new Set([failing, ...(bad ? edges : (change ?? []))])];
  evidence.minimized = await minimize(series, witnesses, progress);
  const good = witnesses.find((column) => column !== failing && (!bad || shown(column).finding.standing === "good"));
  evidence.regressionTest = await regressionTest(series, evidence.minimized, failing, good);
}
