// A benchmark: a workload, and which of its cases to measure.

import type { Workload } from "../../engine/model.js";

/** A benchmark is plain data, so it can be stored as JSON. It is built anew for each side of a comparison. */
export interface Benchmark {
  /** `suite` is dotnet/performance. */
  origin: "class" | "stopwatch" | "statements" | "suite";
  workload: Workload;

  /** Files that it reads, in base64, by their paths beside the assembly. */
  data?: Record<string, string>;
  /** The cases that a report names, worst first. Where any of them exists, no other is measured. */
  reported?: string[];
  /** BenchmarkDotNet's filters, in which `*` stands for anything. An empty list means every case. */
  filters: string[];
  /** What was done to the report's code. */
  repairs: string[];
}

export interface Refusal {
  /** `not-applicable`: the report is not about speed. `no-benchmark`: it is, but has no code to measure. */
  status: "not-applicable" | "no-benchmark" | "build-failed";
  reason: string;
}

export type Preparation = { status: "ready"; benchmark: Benchmark } | Refusal;

/** A member of the framework or of a library that a benchmark's code uses. */
export interface TouchedApi {
  /** Such as `System.Linq`. For the framework it is the reference assembly, as `src/libraries` names it. */
  assembly: string;
  /** Such as `System.Linq.Enumerable`, without type arguments. */
  type: string;
  /** Such as `OrderBy`. A property goes by its own name, and a constructor is `.ctor`. */
  member: string;
  /** False for what only the set-up uses. */
  measured: boolean;
}
