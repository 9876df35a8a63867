// Failure rates, for bugs that do not show on every run.
import { executed, type ReproEvidence } from "../../features/repro/evidence.js";
import type { Judged } from "../judge/verdict.js";
import { type Point, type Series, shown } from "./series.js";

const BUDGET_MS = 300_000;
const BATCH = 10;

export async function repeat(series: Series, columns: Point[], count: number): Promise<void> {
  const deadline = performance.now() + BUDGET_MS;
  const runnable = columns.filter((column) => executed(shown(column).attempt));
  // In rounds, so that every runtime has had its share if time runs out.
  for (let done = 1; done < count && performance.now() < deadline; ) {
    const slow = runnable.some((column) => shown(column).attempt.durationMs > 1000);
    done = Math.min(count, done + (slow ? 1 : BATCH));
    await Promise.all(runnable.map((column) => series.fill(column, done)));
  }
}

function failed({ attempt, finding }: Judged): boolean {
  return finding.standing === "bad" || (finding.standing === "unknown" && attempt.outcome !== "ok");
}

export function isFlaky({ samples }: Point): boolean {
  return samples.some(failed) && !samples.every(failed);
}

export function failureRate({ runtime, samples }: Point): ReproEvidence["failureRates"][number] {
  const failures = samples.filter(failed).length;
  return { runtime: runtime.version, runs: samples.length, failures, ...wilson(failures, samples.length) };
}

/** The 95% Wilson score interval, which stays honest at 0 of n and n of n. */
export function wilson(successes: number, trials: number): { low: number; high: number } {
  const z2 = 1.96 ** 2;
  const centre = (successes + z2 / 2) / (trials + z2);
  const margin = Math.sqrt(z2 * ((successes * (trials - successes)) / trials + z2 / 4)) / (trials + z2);
  const round = (value: number): number => Math.min(1, Math.max(0, Math.round(value * 1000) / 1000));
  return { low: round(centre - margin), high: round(centre + margin) };
}
