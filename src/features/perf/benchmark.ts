// A benchmark, and the things that it is measured on.

import type { Workload } from "../../engine/model.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import type { Progress } from "../../platform/support/progress.js";
import type { Toolchain } from "../../platform/toolchain.js";

/** A tool's context is one. */
export interface PerfContext {
  toolchain: Toolchain;
  allowedPackages: readonly string[];
  settings: { performanceRepo: string; offline: boolean };
  progress: Progress;
  signal?: AbortSignal;
}

/** One of the things that are compared. */
export interface Side {
  /** What the reader calls it: a version, a ref or a short commit id. */
  label: string;
  runtime: Runtime;
  /** Assemblies by file name, such as `Acme.Text.dll`. The benchmark is built against them and runs beside them. */
  libraries?: ReadonlyMap<string, Buffer>;
}

/** Plain data, so it can be stored as JSON. It is built anew for each side. */
export interface Benchmark {
  /** `suite` is dotnet/performance. */
  origin: "class" | "stopwatch" | "statements" | "suite";
  program: Workload;
  /** Further source files by their paths. */
  helpers: Record<string, string>;
  /** Files that it reads, in base64, by their paths beside the assembly. */
  data?: Record<string, string>;
  /** The cases that a report names, worst first. Where any of them exists, no other is measured. */
  reported?: string[];
  /** BenchmarkDotNet's filters, in which `*` stands for anything. None means every case. */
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
