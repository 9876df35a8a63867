// Failure rates, for bugs that do not show on every run.
import type { Judged } from "../judge/case.js";
import { type Point, ran, type Series, shown, standingOf } from "./series.js";

const BUDGET_MS = 300_000;
const BATCH = 10;
export const RACE_RUNS = 10;

/** Repeats what the user asked for, what has varied, or what the report says does not fail every time. */
export async function repeatIfNeeded(series: Series, focusLabel: string, count?: number): Promise<void> {
  const focus = series.at(focusLabel);
  const isQuick = (point: Point): boolean => shown(point).observation.durationMs < 2000;
  if (count) {
    series.engine.context.progress(`Running each ${count} times`);
    return repeat(series, series.points, count);
  }
  if (!focus || !isQuick(focus)) return;
  if (series.points.some(isFlaky)) return repeat(series, series.points.filter(isQuick), RACE_RUNS);
  const unseen = series.points.every((point) => standingOf(point) !== "bad");
  if (series.report.circumstances.intermittent && unseen && standingOf(focus) === "good")
    await repeat(series, [focus], RACE_RUNS);
}

async function repeat(series: Series, points: Point[], count: number): Promise<void> {
  const deadline = performance.now() + BUDGET_MS;
  const runnable = points.filter(ran);
  // In rounds, so that every point has had its share if time runs out.
  for (let done = 1; done < count && performance.now() < deadline; ) {
    const slow = runnable.some((point) => shown(point).observation.durationMs > 1000);
    done = Math.min(count, done + (slow ? 1 : BATCH));
    await Promise.all(runnable.map((point) => series.fill(point, done)));
  }
}

function failed({ observation, judgement }: Judged): boolean {
  return judgement.standing === "bad" || (judgement.standing === "unknown" && observation.outcome !== "ok");
}

export function isFlaky({ samples }: Point): boolean {
  return samples.some(failed) && !samples.every(failed);
}

export function failureRate({ samples }: Point): { runs: number; failures: number; low: number; high: number } {
  const failures = samples.filter(failed).length;
  return { runs: samples.length, failures, ...wilson(failures, samples.length) };
}

/** The 95% Wilson score interval, which stays honest at 0 of n and n of n. */
export function wilson(successes: number, trials: number): { low: number; high: number } {
  const z2 = 1.96 ** 2;
  const centre = (successes + z2 / 2) / (trials + z2);
  const margin = Math.sqrt(z2 * ((successes * (trials - successes)) / trials + z2 / 4)) / (trials + z2);
  const round = (value: number): number => Math.min(1, Math.max(0, Math.round(value * 1000) / 1000));
  return { low: round(centre - margin), high: round(centre + margin) };
}
