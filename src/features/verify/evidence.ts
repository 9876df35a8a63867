// What a verification found. This is the JSON that `reprobot verify --json` prints.
import * as z from "zod";
import { observationSchema, standingSchema } from "../../engine/observation.js";
import { basisSchema } from "../../report/claims/expectation.js";

const verdictSchema = z.enum(["fixed", "not-fixed", "inconclusive"]);
const runSchema = observationSchema.extend({ standing: standingSchema }).nullable();

const reportResultSchema = z.object({
  /** Null for the input itself, which on a pull request is its description. */
  number: z.number().nullable(),
  verdict: verdictSchema,
  reason: z.string(),
  basis: basisSchema,
  base: runSchema,
  head: runSchema,
  program: z.string().nullable(),
});
export type ReportResult = z.infer<typeof reportResultSchema>;

const sideSchema = z.enum(["passed", "failed", "skipped", "does-not-build"]);
const changedTestSchema = z.object({
  name: z.string(),
  project: z.string(),
  base: sideSchema,
  head: sideSchema,
  /** The base does not have it. */
  added: z.boolean(),
  /** What its failure said: on the head if it fails there, or else on the base. */
  message: z.string().optional(),
  /** On one side it failed once and passed once, which counts as passing. */
  flaky: z.boolean().optional(),
});
export type ChangedTest = z.infer<typeof changedTestSchema>;

export const verifyEvidenceSchema = z.object({
  verdict: verdictSchema,
  reason: z.string(),
  commits: z.object({ base: z.string(), head: z.string() }),
  base: runSchema,
  head: runSchema,
  reports: z.array(reportResultSchema),
  tests: z.array(changedTestSchema),
  notes: z.array(z.string()),
});
export type VerifyEvidence = z.infer<typeof verifyEvidenceSchema>;

export function provesChange({ base, head }: ChangedTest): boolean {
  return base === "failed" && head === "passed";
}

export function failsOnHead({ head }: ChangedTest): boolean {
  return head === "failed" || head === "does-not-build";
}
