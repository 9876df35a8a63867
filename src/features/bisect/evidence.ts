// What a bisect found. This is the JSON that `reprobot bisect --json` prints.
import * as z from "zod";

/** The newer commit's time divided by the older one's, with its confidence interval. */
const ratioSchema = z.object({ ratio: z.number(), low: z.number(), high: z.number() });
export type Ratio = z.infer<typeof ratioSchema>;

const stepSchema = z.object({
  commit: z.string(),
  /** For a benchmark, `bad` is the slower side. */
  result: z.enum(["good", "bad", "skip"]),
  /** Completes "It …". */
  detail: z.string(),
});
export type BisectStep = z.infer<typeof stepSchema>;

const summarySchema = z.object({
  commit: z.string(),
  subject: z.string(),
  author: z.string(),
  date: z.string(),
  pull: z.number().nullable(),
});
export type Summary = z.infer<typeof summarySchema>;

const candidateSchema = summarySchema.extend({ score: z.number(), reason: z.string() });
export type RankedCommit = z.infer<typeof candidateSchema>;

const excerptSchema = z.object({
  path: z.string(),
  /** The changed members that the code reaches. None where the link could not be traced. */
  members: z.array(z.string()),
  text: z.string(),
});
export type Excerpt = z.infer<typeof excerptSchema>;

const changeSchema = z.enum(["slowdown", "speedup", "break", "fix"]);
export type ChangeKind = z.infer<typeof changeSchema>;

export const bisectEvidenceSchema = z.object({
  status: z.enum(["found", "narrowed", "out-of-time", "no-change", "inconclusive", "not-feasible"]),
  reason: z.string(),
  change: changeSchema.nullable(),
  culprit: z.string().nullable(),
  /** The commits that may hold the change, oldest first. */
  range: z.array(z.string()),
  /** The first commits of `range`, with their subjects and authors. */
  suspects: z.array(summarySchema),
  /** In the order of their runs, the ends first. */
  steps: z.array(stepSchema),
  candidates: z.array(candidateSchema),
  ends: z.object({ older: z.string(), newer: z.string(), source: z.string(), commits: z.number() }).nullable(),
  /** The benchmark case that was followed, and its ratio from the older end to the newer. */
  benchmark: ratioSchema.extend({ name: z.string(), measure: z.enum(["time", "allocation"]) }).nullable(),
  /** New runs of the last commit of `range`, against the commit before its first. */
  confirmation: z.object({ parent: z.string(), detail: z.string(), ratio: ratioSchema.nullable() }).nullable(),
  diff: z.array(excerptSchema),
  /** A comment that asks EgorBot to measure on the report's platform. */
  egorBot: z.string().nullable(),
  builds: z.object({ made: z.number(), cached: z.number() }),
  program: z.string().nullable(),
  notes: z.array(z.string()),
});
export type BisectEvidence = z.infer<typeof bisectEvidenceSchema>;

export function withoutSearch(status: BisectEvidence["status"], reason: string): BisectEvidence {
  return {
    status,
    reason,
    change: null,
    culprit: null,
    range: [],
    suspects: [],
    steps: [],
    candidates: [],
    ends: null,
    benchmark: null,
    confirmation: null,
    diff: [],
    egorBot: null,
    builds: { made: 0, cached: 0 },
    program: null,
    notes: [],
  };
}
