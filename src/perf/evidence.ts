// What a performance investigation finds. Every ratio is new over base.
import * as z from "zod";

const verdictSchema = z.enum(["regression", "improvement", "same", "inconclusive"]);
export type Verdict = z.infer<typeof verdictSchema>;

/** What the performance autofiler wrote. */
export const reportedSchema = z.object({
  /** Commits of dotnet/runtime. */
  baseline: z.string().nullable(),
  compare: z.string().nullable(),
  filters: z.array(z.string()),
  benchmarks: z.array(
    z.object({
      /** With its class and arguments, as BenchmarkDotNet writes it. */
      name: z.string(),
      ratio: z.number(),
      /** As written, such as `20.22 ns`. */
      baseline: z.string(),
      test: z.string(),
    }),
  ),
  os: z.string().nullable(),
  architecture: z.string().nullable(),
  queue: z.string().nullable(),
  /** Such as `RunKind:micro_mono`. */
  configs: z.array(z.string()),
});
export type Reported = z.infer<typeof reportedSchema>;

/** One side's cost of one call. */
const costSchema = z.object({
  nanoseconds: z.number(),
  allocatedBytes: z.number(),
  /** Only where threads are used. */
  lockContentions: z.number().optional(),
});
export type Cost = z.infer<typeof costSchema>;

export const resultSchema = z.object({
  name: z.string(),
  verdict: verdictSchema,
  ratio: z.number(),
  low: z.number(),
  high: z.number(),
  /** Null where only the new side allocates. */
  allocatedRatio: z.number().nullable(),
  base: costSchema,
  new: costSchema,
  /** For each side. */
  processes: z.number(),
});
export type Result = z.infer<typeof resultSchema>;

export const comparisonSchema = z.object({
  /** The sides' labels. */
  base: z.string(),
  new: z.string(),
  verdict: verdictSchema,
  reason: z.string(),
  /** The case that decides the verdict is first. */
  benchmarks: z.array(resultSchema),
  /** What could not be measured. With no `benchmarks` the verdict is `inconclusive`. */
  failures: z.array(
    z.object({
      side: z.enum(["base", "new"]),
      stage: z.enum(["build", "run"]),
      /** Absent where no case could be measured. */
      name: z.string().optional(),
      message: z.string(),
    }),
  ),
});
export type Comparison = z.infer<typeof comparisonSchema>;
