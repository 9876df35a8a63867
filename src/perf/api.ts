// The signatures that other capabilities build on.
import type { Report } from "../issue/report.js";
import type { Benchmark, PerfContext, Preparation, Side, TouchedApi } from "./benchmark.js";
import type { Comparison, Reported } from "./evidence.js";

export interface CompareOptions {
  /** Names from an earlier comparison's `benchmarks`. Only these are measured, which is quicker. */
  cases?: string[];
  /** Ends as soon as it is clear on which side of this ratio the truth lies: `regression` above it, else `same`. */
  threshold?: number;
}

/** `readAutofiler` in read/autofiler.ts. Undefined for any other report. */
export type ReadAutofiler = (report: Report) => Reported | undefined;

/** `prepareBenchmark` in prepare.ts. The code is repaired until it builds on `side`. */
export type PrepareBenchmark = (report: Report, side: Side, context: PerfContext) => Promise<Preparation>;

/** `compare` in compare.ts. Each side after the first is compared with the first, so there is one result fewer. */
export type Compare = (
  benchmark: Benchmark,
  sides: Side[],
  context: PerfContext,
  options?: CompareOptions,
) => Promise<Comparison[]>;

/** `touchedApis` in apis.ts. It runs nothing, and does what it can with code that does not build. */
export type TouchedApis = (benchmark: Benchmark, side: Side, context: PerfContext) => Promise<TouchedApi[]>;
