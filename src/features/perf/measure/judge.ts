// Decides when to stop measuring, and the verdict. It looks only at fixed sample counts, to keep false alarms rare.
import type { PerfVerdict } from "../evidence.js";
import { type Estimate, estimate } from "./statistics.js";

/** The smallest difference that counts. */
export const NOTICEABLE = 1.05;
/** A ratio above this counts as soon as it is significant, without measuring to the end. */
export const CLEAR = 1.1;
/** A time below this is only the error of subtracting the cost of the call itself. */
export const LEAST_NANOSECONDS = 1;
const MAX_PROCESSES = 30;
const LOOKS = [3, 4, 6, 9, 12, 20, MAX_PROCESSES];
/** With 3 to 5 processes the U test cannot decide, so every pair of times must differ by this factor. */
const EARLY: Record<number, number> = { 3: 2, 4: 1.5, 5: 1.5 };
const THRESHOLD_LOOKS = [2, 3, 4, 6, 9, 12];

/** The verdict so far, or undefined to go on. `last` says that there is no time for more processes. */
export type Judge = (base: number[], changed: number[], last: boolean) => PerfVerdict | undefined;

export function judgeTimes(base: number[], changed: number[], outOfTime: boolean): PerfVerdict | undefined {
  const count = changed.length;
  const last = outOfTime || count >= MAX_PROCESSES;
  if (!last && !LOOKS.includes(count)) return undefined;
  const slower = estimate(base, changed);
  const faster = { ratio: 1 / slower.ratio, low: 1 / slower.high, high: 1 / slower.low };
  if (exceeds(slower, count, last)) return "regression";
  if (exceeds(faster, count, last)) return "improvement";
  // A slowdown that is certain but under 5% is not called "same", and stays inconclusive.
  const close = [slower, faster].every(({ ratio, high }) => ratio < NOTICEABLE && high < CLEAR);
  if (count >= 6 && close && slower.low <= 1) return "same";
  return last ? "inconclusive" : undefined;
}

function exceeds({ ratio, low }: Estimate, count: number, last: boolean): boolean {
  if (count < 6) return low > (EARLY[count] ?? Number.POSITIVE_INFINITY);
  return (ratio > CLEAR && low > NOTICEABLE) || (last && ratio >= NOTICEABLE && low > 1);
}

/** A judge for a bisect: is the ratio above `threshold`? The further that is from 1, the fewer processes it takes. */
export function judgeAgainst(threshold: number): Judge {
  const distance = Math.max(threshold, 1 / threshold);
  const fewest = distance >= 1.35 ? 2 : distance >= 1.2 ? 3 : 4;
  return (base, changed, outOfTime) => {
    const count = changed.length;
    const last = outOfTime || count === THRESHOLD_LOOKS.at(-1);
    if (!last && !THRESHOLD_LOOKS.includes(count)) return undefined;
    const { low, high } = estimate(base, changed);
    if (count >= fewest && low > threshold) return "regression";
    if (count >= fewest && high < threshold) return "same";
    return last ? "inconclusive" : undefined;
  };
}

// The size of the smallest object. A smaller difference comes from a cache that filled, or from another thread.
const LEAST_BYTES = 24;

/** Allocations hardly vary, so they count only where every process of one side is clearly above the other's. */
export function judgeAllocations(base: number[], changed: number[]): PerfVerdict {
  const above = (more: number[], less: number[]): boolean =>
    Math.min(...more) > Math.max(...less) * CLEAR && Math.min(...more) - Math.max(...less) >= LEAST_BYTES - 0.5;
  if (changed.length < 3) return "same";
  return above(changed, base) ? "regression" : above(base, changed) ? "improvement" : "same";
}
