// One process gives one sample. Its iterations share the JIT's choices and the heap's layout, so are not independent.
import * as z from "zod";
import type { RunSandbox } from "../../../platform/sandbox/pool.js";
import { LEAST_NANOSECONDS } from "./judge.js";
import type { BenchmarkProcess } from "./process.js";
import { median, quantile, sum } from "./statistics.js";

const count = z.number().min(0).max(1e18);
const measuredSchema = z.object({
  /** How many operations each iteration has. */
  operations: count.min(1),
  /** The time of an iteration of an empty method. */
  overhead: count,
  steady: z.boolean(),
  threaded: z.boolean(),
  iterations: z.array(z.object({ nanoseconds: count, bytes: count, contentions: count, collections: count })).min(1),
});
export type Measured = z.infer<typeof measuredSchema>;

/** The costs of one operation. */
export interface Sample {
  nanoseconds: number;
  bytes: number;
  contentions: number;
  steady: boolean;
  threaded: boolean;
}

export async function takeSample(benchmark: BenchmarkProcess, name: string, runner: RunSandbox): Promise<Sample> {
  return sampleOf(
    (await benchmark.ask(["measure", name], z.object({ measured: measuredSchema }), { runner })).measured,
  );
}

export function sampleOf({ operations, overhead, steady, threaded, iterations }: Measured): Sample {
  const times = iterations.map(({ nanoseconds }) => nanoseconds);
  const fence = 2.5 * quantile(times, 0.75) - 1.5 * quantile(times, 0.25);
  // A slow iteration is dropped as noise, unless collections are rare and it was the one that ran one.
  const rare = iterations.filter(({ collections }) => collections > 0).length * 2 < iterations.length;
  const kept = iterations.filter(
    ({ nanoseconds, collections }) => nanoseconds <= fence + 1 || (rare && collections > 0),
  );
  const mean = sum(kept.map(({ nanoseconds }) => nanoseconds)) / kept.length;
  return {
    nanoseconds: Math.max(LEAST_NANOSECONDS, (mean - overhead) / operations),
    bytes: Math.round(median(iterations.map(({ bytes }) => bytes)) / operations),
    contentions: sum(iterations.map(({ contentions }) => contentions)) / iterations.length / operations,
    steady,
    threaded,
  };
}
