// Measures one case on all sides in turn, until each side's verdict is clear.
import type { Context } from "../../../engine/context.js";
import type { CaseResult, Cost, PerfVerdict } from "../evidence.js";
import { type Judge, judgeAllocations } from "./judge.js";
import { BenchmarkFailed, type BenchmarkProcess, orFailure } from "./process.js";
import { type Sample, takeSample } from "./sample.js";
import { estimate, median } from "./statistics.js";

export interface Rules {
  judge: Judge;
  /** Whether allocations decide where the times do not. */
  allocations: boolean;
  /** When to stop, on the clock of `performance.now`. */
  deadline: number;
}

export type CaseEnd = CaseResult | { failed: BenchmarkProcess; failure: BenchmarkFailed };

// Fewer rounds would show nothing, so this many run even past the deadline.
const FEWEST_ROUNDS = 3;

export async function measureCase(
  name: string,
  base: BenchmarkProcess,
  others: BenchmarkProcess[],
  rules: Rules,
  context: Context,
): Promise<Map<BenchmarkProcess, CaseEnd>> {
  const samples = new Map<BenchmarkProcess, Sample[]>([base, ...others].map((runner) => [runner, []]));
  const endings = new Map<BenchmarkProcess, CaseEnd>();
  for (let round = 1; endings.size < others.length; round++) {
    const open = others.filter((runner) => !endings.has(runner));
    // In the order A B, B A, a machine that slows down or speeds up favours no side.
    const order = round % 2 === 1 ? [base, ...open] : [base, ...open].reverse();
    // A round has the machine to itself. Other jobs get their turn between rounds.
    await context.toolchain.pool.alone(async (run) => {
      for (const runner of order) {
        if (open.every((other) => endings.has(other))) return;
        const sample = await orFailure(takeSample(runner, name, run));
        if (sample instanceof BenchmarkFailed)
          for (const lost of runner === base ? open : [runner]) endings.set(lost, { failed: runner, failure: sample });
        else samples.get(runner)?.push(sample);
      }
    }, context.signal);
    const outOfTime = round >= FEWEST_ROUNDS && performance.now() > rules.deadline;
    for (const runner of open.filter((other) => !endings.has(other))) {
      const [before = [], after = []] = [samples.get(base), samples.get(runner)];
      const verdict = rules.judge(timesOf(before), timesOf(after), outOfTime);
      if (verdict) endings.set(runner, resultOf(name, before, after, verdict, rules.allocations));
    }
  }
  return endings;
}

function timesOf(samples: Sample[]): number[] {
  return samples.map(({ nanoseconds }) => nanoseconds);
}

export function resultOf(
  name: string,
  before: Sample[],
  after: Sample[],
  time: PerfVerdict,
  allocations: boolean,
): CaseResult {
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
