// Tells a program that spins for ever from one that is slow, by a longer run with the machine to itself.
import { judgeRun } from "../judge/judge.js";
import type { Point, Series } from "./series.js";
import { observationsOf, standingOf } from "./series.js";

const MAX_SOLITARY_RUNS = 4;

export async function confirmHangs(series: Series): Promise<void> {
  if (!series.workload.mayHang) return;
  const isUnproven = (point: Point): boolean => observationsOf(point).every(({ stall }) => stall === "busy");
  const isNamed = ({ target }: Point): boolean =>
    series.report.versions.failing.some((named) => series.numbering.covers(named, target.label));
  function next(): Point | undefined {
    const open = series.points.filter(isUnproven);
    if (!open.some((point) => standingOf(point) === "bad")) return open.findLast(isNamed) ?? open.at(-1);
    return series
      .neighbours()
      .filter((pair) => pair.some((point) => standingOf(point) === "good"))
      .flat()
      .find(isUnproven);
  }
  for (let point = next(), runs = 0; point && runs < MAX_SOLITARY_RUNS; point = next(), runs++) {
    series.engine.context.progress(`Giving it longer on ${point.target.label}`);
    const observation = await series.engine.runAlone(series.workload, point.target);
    point.samples = [series.judge(observation, point.target)];
    for (const other of series.points)
      other.samples = observationsOf(other).map((one) => series.judge(one, other.target));
    // It is slow there, so the other time-outs prove nothing either.
    if (observation.outcome !== "timeout" && !series.points.some((other) => standingOf(other) === "bad")) return;
  }
  // An edge that was not confirmed must not become a finding.
  const left = next();
  if (left)
    for (const point of series.points.filter(isUnproven))
      point.samples = point.samples.map((sample) => ({
        ...sample,
        judgement: judgeRun(sample.observation, series.report),
      }));
}
