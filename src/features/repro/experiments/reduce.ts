// `--minimize`: picks the points that have to keep their results, then minimizes and writes the test.

import type { SeriesConclusion } from "../../../engine/search/conclusion.js";
import { isFlaky } from "../../../engine/search/repeat.js";
import { type Point, ran, type Series, shown } from "../../../engine/search/series.js";
import type { ReproEvidence } from "../evidence.js";
import { minimize } from "./minimize.js";
import { PLAIN_STYLE, provenTest } from "./regression-test.js";

export async function addMinimized(
  evidence: ReproEvidence,
  series: Series,
  { failing: bad, regression, fixedIn }: SeriesConclusion,
): Promise<void> {
  if (series.workload.builder || series.workload.driver === "web") {
    evidence.notes.push("Only a C# snippet that ends by itself can be minimized.");
    return;
  }
  const fails = (point: Point): boolean => ran(point) && shown(point).observation.outcome !== "ok";
  const change = series.changes()[0];
  const failing = bad ?? change?.find(fails) ?? change?.[1] ?? series.points.findLast(fails);
  if (!failing || series.points.some(isFlaky)) {
    evidence.notes.push(
      failing ? "It was not minimized: it does not fail on every run." : "There is no failure or change to minimize.",
    );
    return;
  }
  const lastBad = fixedIn
    ? series.judged().findLast(({ judgement }) => judgement.standing === "bad")?.version
    : undefined;
  const edges = [regression?.lastGood, fixedIn, regression?.firstBad, lastBad].flatMap(
    (version) => series.at(version) ?? [],
  );
  const witnesses = [...new Set([failing, ...(bad ? edges : (change ?? []))])];
  evidence.minimized = await minimize(series, witnesses);
  const good = witnesses.find((point) => point !== failing && (!bad || shown(point).judgement.standing === "good"));
  evidence.regressionTest =
    (await provenTest(series, evidence.minimized, failing, good ? [good] : [], PLAIN_STYLE))?.source ?? null;
}
