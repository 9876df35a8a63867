// What a performance investigation finds. Every ratio is new over base.
import * as z from "zod";

const verdictSchema = z.enum(["regression", "improvement", "same", "inconclusive"]);
export type PerfVerdict = z.infer<typeof verdictSchema>;

/** What the performance autofiler wrote. */
const reportedSchema = z.object({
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
  /** Allocations decide the verdict only where the times do not differ. */
  decidedBy: z.enum(["time", "allocations"]),
  ratio: z.number(),
  low: z.number(),
  high: z.number(),
  /** Null where only the new side allocates. */
  allocatedRatio: z.number().nullable(),
  base: costSchema,
  new: costSchema,
  /** How many processes ran on each side. */
  processes: z.number(),
  /** False where the JIT was still compiling when the warm-up ended. */
  steady: z.boolean(),
});
export type CaseResult = z.infer<typeof resultSchema>;

const failureSchema = z.object({
  side: z.enum(["base", "new"]),
  stage: z.enum(["build", "run"]),
  /** Absent where no case could be measured. */
  name: z.string().optional(),
  message: z.string(),
});
export type CaseFailure = z.infer<typeof failureSchema>;

export const comparisonSchema = z.object({
  /** The sides' labels. */
  base: z.string(),
  new: z.string(),
  verdict: verdictSchema,
  reason: z.string(),
  /** The case that decides the verdict is first. */
  benchmarks: z.array(resultSchema),
  /** What could not be measured. With no `benchmarks` the verdict is `inconclusive`. */
  failures: z.array(failureSchema),
  /** How many cases were left out for the limit on their number or on time. */
  unmeasured: z.number(),
});
export type Comparison = z.infer<typeof comparisonSchema>;

const severitySchema = z.enum(["low", "medium", "high"]);
export type Severity = z.infer<typeof severitySchema>;

/** Where the time of one case went. */
const explanationSchema = z.object({
  name: z.string(),
  /** Nanoseconds of one call that are spent in a method itself, the greatest change first. */
  methods: z.array(z.object({ method: z.string(), base: z.number(), new: z.number() })),
  /** Methods that the case reaches and whose code differs, the likeliest cause first. */
  diffs: z.array(z.object({ method: z.string(), kind: z.enum(["il", "jit"]), diff: z.string() })),
});
export type Explanation = z.infer<typeof explanationSchema>;

export const perfEvidenceSchema = z.object({
  verdict: z.enum([...verdictSchema.options, "not-applicable"]),
  reason: z.string(),
  /** The severity of the measured regression or, if nothing was measured, of the reported one. */
  severity: severitySchema.nullable(),
  /** The cases of the comparison that decides the verdict. */
  benchmarks: z.array(resultSchema),
  /** Each later side against the first. */
  comparisons: z.array(comparisonSchema),
  reported: reportedSchema.nullable(),
  origin: z.enum(["class", "stopwatch", "statements", "suite"]).nullable(),
  /** The source that was measured. */
  program: z.string().nullable(),
  repairs: z.array(z.string()),
  notes: z.array(z.string()),
  machine: z.object({ os: z.string(), architecture: z.string(), cpu: z.string(), cores: z.number() }),
  /** How the report's platform differs from `machine`. */
  differences: z.array(z.string()),
  /** What the measured code calls, as `Type.Member`. */
  apis: z.array(z.string()),
  explanation: explanationSchema.nullable(),
});
export type PerfEvidence = z.infer<typeof perfEvidenceSchema>;
