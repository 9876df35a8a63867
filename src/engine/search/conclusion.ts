// What a series shows as a whole: the verdict, and where the bug came and went.
import { type Edges, edgesOf } from "../judge/history.js";
import { ownFault } from "../judge/own-faults.js";
import { see } from "../judge/seen.js";
import { decide, type Verdict } from "../judge/verdict.js";
import { failureRate, isFlaky } from "./repeat.js";
import { type Point, ran, type Series, shown } from "./series.js";

export const NO_EDGES: Edges = { regression: null, fixedIn: null };

export interface SeriesConclusion extends Verdict, Edges {
  /** The bad point to look into further. */
  failing?: Point;
}

/** `focus` is the label of the point that the report names. */
export function concludeSeries(series: Series, focus: string): SeriesConclusion {
  const judged = series.judged();
  const verdict = decide(judged, series.report, series.numbering);
  const edges = verdict.verdict === "reproduced" ? steadyEdges(series, focus) : NO_EDGES;
  const preferred = [focus, edges.regression?.firstBad].flatMap((label) => series.at(label) ?? []);
  const failing = [...preferred, ...series.points.toReversed()].find((point) =>
    judged.some(({ version, judgement }) => version === point.target.label && judgement.standing === "bad"),
  );
  return { ...verdict, ...edges, failing };
}

/** A bug that comes and goes may only have stayed away at the "good" point, unless the rates are clearly apart. */
export function isSteadyStep(series: Series, good: Point, bad: Point): boolean {
  return !series.points.some(isFlaky) || failureRate(good).high < failureRate(bad).low;
}

function steadyEdges(series: Series, focus: string): Edges {
  const steps = series
    .judged()
    .filter(({ version }) => !series.at(version)?.target.unreleased)
    .map(({ version, judgement }) => ({ version, standing: judgement.standing }));
  const { regression, fixedIn } = edgesOf(steps, (version) => series.numbering.compare(version, focus) <= 0);
  const lastBad = steps.findLast(({ standing }) => standing === "bad")?.version;

  function holds(goodVersion: string | null | undefined, badVersion: string | undefined): boolean {
    const [good, bad] = [series.at(goodVersion), series.at(badVersion)];
    if (!good || !bad || series.points.findLast((point) => point === good || point === bad)?.conditional) return false;
    return isSteadyStep(series, good, bad);
  }
  return {
    regression: holds(regression?.lastGood, regression?.firstBad) ? regression : null,
    fixedIn: holds(fixedIn, lastBad) ? fixedIn : null,
  };
}

/** Whether the sandbox or this platform stopped every run, so that they say nothing of the bug. */
export function isObstructed(series: Series): boolean {
  const runs = series.points.filter(ran).map((point) => shown(point).observation);
  return (
    runs.length > 0 && runs.every((observation) => ownFault(see(observation, series.report.draft), series.report.claim))
  );
}
