// Chooses the points to run on an axis that is too long to run whole. Their number grows with the logarithm.

import { unique } from "../../platform/support/text.js";
import { compareVersions } from "../../platform/support/versions.js";
import type { Axis } from "../model.js";
import { confirmChanges } from "./confirm.js";
import { confirmHangs } from "./hangs.js";
import { narrow, searchBetween } from "./narrow.js";
import type { Position } from "./search.js";
import { type Point, pairs, type Series, standingOf } from "./series.js";

const SAMPLES = { named: 6, whole: 10 };
const MAX_RUNS = 40;

export async function explore(series: Series, axis: Axis, focus: string): Promise<void> {
  const { versions } = series.report;
  const within = (named: string): string[] => axis.points.filter((point) => series.numbering.covers(named, point));
  const lastOfEach = [...versions.failing, ...versions.working].flatMap((named) => within(named).slice(-1));
  const isBad = (point: Point): boolean => standingOf(point) === "bad";
  await series.visit(axis, [focus, ...lastOfEach.slice(0, SAMPLES.named), ...axis.points.slice(-1)]);
  await confirmHangs(series);
  // "v13" may mean any of its patches.
  if (!series.points.some(isBad))
    await series.visit(axis, spread(unique(versions.failing.flatMap(within)), SAMPLES.named));
  const reported = versions.failing.flatMap(within).flatMap((label) => series.at(label) ?? []);
  const isAbsent = reported.length > 0 && reported.every((point) => standingOf(point) === "good");
  if (!series.points.some(isBad) && !isAbsent) await series.visit(axis, spread(axis.points, SAMPLES.whole));
  const anchor = [...reported, ...series.points.toReversed()].find(isBad);
  // Only so many tags may be built, and where a bug was fixed matters more than where it began.
  if (anchor && series.points.slice(-1).some((newest) => standingOf(newest) === "good"))
    await narrow(series, axis, MAX_RUNS);
  if (anchor) await lookBack(series, axis, anchor.target.label);
  await lookAtBorders(series, axis);
  await confirmChanges(series);
  await narrow(series, axis, MAX_RUNS);
}

/** Evenly, with both ends. */
function spread(points: readonly string[], count: number): string[] {
  const places = Array.from({ length: count }, (_, index) => Math.round((index * (points.length - 1)) / (count - 1)));
  return points.filter((_, index) => places.includes(index));
}

/** Steps back twice as far each time, until an older point is good or there is none left. */
async function lookBack(series: Series, axis: Axis, from: string): Promise<void> {
  const older = axis.points.filter((label) => compareVersions(label, from) < 0).reverse();
  const foundGood = (): boolean =>
    series.points.some((point) => standingOf(point) === "good" && compareVersions(point.target.label, from) < 0);
  for (let distance = 1; distance < 2 * older.length && !foundGood(); distance *= 2)
    await series.visit(axis, [older[Math.min(distance, older.length) - 1] ?? from]);
}

/** Where bad points border on those that cannot be judged, a good one may lie between them. */
async function lookAtBorders(series: Series, axis: Axis): Promise<void> {
  const judged = series.points.filter((point) => standingOf(point) !== "unknown");
  for (const [from, to] of pairs(series.points)) {
    const below = to === judged[0] && standingOf(to) === "bad";
    const above = from === judged.at(-1) && standingOf(from) === "bad";
    const positionOf = (point: Point): Position => ((standingOf(point) === "bad") === below ? "after" : "before");
    if (below || above) await searchBetween(series, axis, [from, to], positionOf, series.points.length + MAX_RUNS);
  }
}
