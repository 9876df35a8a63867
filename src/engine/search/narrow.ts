// Narrows the changes in a series down to neighbouring points of its axis, and confirms each edge.

import { compareVersions } from "../../platform/support/versions.js";
import type { Axis } from "../model.js";
import type { Standing } from "../observation.js";
import { confirmChanges } from "./confirm.js";
import { locate } from "./locate.js";
import type { Position } from "./search.js";
import { type Point, pairs, ran, type Series, standingOf } from "./series.js";

export async function narrow(series: Series, axis: Axis, maxRuns: number): Promise<void> {
  const maxPoints = series.points.length + maxRuns;
  const done = new Set<string>();
  const keyOf = (step: Point[]): string => step.map(({ target }) => target.label).join();
  // A run that looks good alone may be unknown beside one that shows the expected result, and the edge then moves.
  const amongAll = (point: Point): Standing =>
    series.judged()[series.points.indexOf(point)]?.judgement.standing ?? "unknown";
  for (const standing of [standingOf, amongAll]) {
    const next = (): [Point, Point] | undefined => stepsOf(series, standing).find((step) => !done.has(keyOf(step)));
    for (let step = next(); step; step = next()) {
      done.add(keyOf(step));
      const [from, to] = step;
      const isJudged = standing(from) !== standing(to) && step.every((end) => standing(end) !== "unknown");
      if (!isJudged && standing === amongAll) continue;
      const positionOf = (point: Point): Position => {
        if (!isJudged) return ran(point) ? (series.alike(from, point) ? "before" : "after") : "skip";
        return standing(point) === "unknown" ? "skip" : standing(point) === standing(from) ? "before" : "after";
      };
      await searchBetween(series, axis, step, positionOf, maxPoints);
    }
  }
  await confirmChanges(series);
}

/** The runs that it makes stay in the series, which is where the result is read from. */
export async function searchBetween(
  series: Series,
  axis: Axis,
  ends: [Point, Point],
  positionOf: (point: Point) => Position,
  maxPoints: number,
): Promise<void> {
  const [first = "", last = ""] = ends.map(({ target }) => target.label);
  const inside = axis.points.filter((label) => compareVersions(label, first) > 0 && compareVersions(label, last) < 0);
  const position = (label: string): Position => {
    const point = series.at(label);
    return point ? positionOf(point) : "skip";
  };
  await locate(
    { points: [first, ...inside, last], suspicion: axis.suspicion },
    {
      gradual: false,
      async place(label) {
        if (!series.at(label) && series.points.length < maxPoints) {
          series.engine.context.progress(`Narrowing the change: ${label}`);
          await series.visit(axis, [label]);
        }
        return position(label);
      },
      async confirm(before, after) {
        await Promise.all(
          [before, after].flatMap((label) => series.at(label) ?? []).map((point) => series.fill(point, 2)),
        );
        return { share: Number(position(before) === "before" && position(after) === "after") };
      },
    },
  );
}

/** The steps between good and bad, or with none of those, every change. */
function stepsOf(series: Series, standing = standingOf): [Point, Point][] {
  const judged = series.points.filter((point) => standing(point) !== "unknown");
  const steps = pairs(judged).filter(([from, to]) => standing(from) !== standing(to));
  return (steps.length > 0 ? steps : series.changes()).filter(([, to]) => !to.conditional);
}

export function hasSteps(series: Series): boolean {
  return stepsOf(series).length > 0;
}
