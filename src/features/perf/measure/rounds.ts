// Measures one case on all sides in turn, until each side's verdict is clear.
import type { PerfContext } from "../benchmark.js";
import type { Cost, Result, Verdict } from "../evidence.js";
import { type Judge, judgeAllocations } from "./judge.js";
import { BenchmarkFailed, orFailure, type Rig } from "./process.js";
import { type Sample, takeSample } from "./sample.js";
import { estimate, median } from "./statistics.js";

export interface Rules {
  judge: Judge;
  /** Whether allocations decide where the times do not. */
  allocations: boolean;
  /** On the clock of `performance.now`. */
  deadline: number;
}

export type Ending = Result | { failed: Rig; failure: BenchmarkFailed };

// Fewer say nothing, so these are run whatever the time.
const FEWEST_ROUNDS = 3;

export async function measureCase(
  name: string,
  base: Rig,
  others: Rig[],
  rules: Rules,
  context: PerfContext,
): Promise<Map<Rig, Ending>> {
  const samples = new Map<Rig, Sample[]>([base, ...others].map((rig) => [rig, []]));
  const endings = new Map<Rig, Ending>();
  for (let round = 1; endings.size < others.length; round++) {
    const open = others.filter((rig) => !endings.has(rig));
    // In the order A B, B A, a machine that slows down or speeds up favours no side.
    const order = round % 2 === 1 ? [base, ...open] : [base, ...open].reverse();
    // Other jobs get their turn between rounds.
    await context.toolchain.pool.alone(async (run) => {
      for (const rig of order) {
        if (open.every((other) => endings.has(other))) return;
        const sample = await orFailure(takeSample(rig, name, run));
        if (sample instanceof BenchmarkFailed)
          for (const lost of rig === base ? open : [rig]) endings.set(lost, { failed: rig, failure: sample });
        else samples.get(rig)?.push(sample);
      }
    }, context.signal);
    const outOfTime = round >= FEWEST_ROUNDS && performance.now() > rules.deadline;
    for (const rig of open.filter((other) => !endings.has(other))) {
      const [before = [], after = []] = [samples.get(base), samples.get(rig)];
      const verdict = rules.judge(timesOf(before), timesOf(after), outOfTime);
      if (verdict) endings.set(rig, resultOf(name, before, after, verdict, rules.allocations));
    }
  }
  return endings;
}

function timesOf(samples: Sample[]): number[] {
  return samples.map(({ nanoseconds }) => nanoseconds);
}

export function resultOf(name: string, before: Sample[], after: Sample[], time: Verdict, allocations: boolean): Result {
  const all = [...before, ...after];
  const threads =
    all.some(({ contentions }) => contentions > 0) ||
    [before, after].some((side) => side.every(({ threaded }) => threaded));
  const cost = (samples: Sample[]): Cost => ({
    nanoseconds: median(timesOf(samples)),
    allocatedBytes: median(samples.map(({ bytes }) => bytes)),
    ...(threads && { lockContentions: median(samples.map(({ contentions }) => contentions)) }),
  });
  const [base, changed] = [cost(before), cost(after)];
  const memory = judgeAllocations(
    before.map(({ bytes }) => bytes),
    after.map(({ bytes }) => bytes),
  );
  // Fewer allocations are no improvement while the time may be worse.
  const byMemory =
    allocations && ((time === "same" && memory !== "same") || (time === "inconclusive" && memory === "regression"));
  return {
    name,
    verdict: byMemory ? memory : time,
    decidedBy: byMemory ? "allocations" : "time",
    ...estimate(timesOf(before), timesOf(after)),
    allocatedRatio:
      base.allocatedBytes > 0 ? changed.allocatedBytes / base.allocatedBytes : changed.allocatedBytes > 0 ? null : 1,
    base,
    new: changed,
    processes: after.length,
    steady: all.filter(({ steady }) => steady).length * 2 > all.length,
  };
}
