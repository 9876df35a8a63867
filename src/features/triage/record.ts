// What is kept of a triage, for finding duplicates by their failure and for sweeps.
import * as z from "zod";
import { executed } from "../../engine/observation.js";
import { firstLine, unique } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import { type ReproEvidence, reproEvidenceSchema } from "../repro/index.js";
import { type TriageEvidence, triageEvidenceSchema } from "./evidence.js";

const failureSchema = z.object({ symptom: z.string(), bad: z.array(z.number()), good: z.array(z.number()) });
export type FailureShape = z.infer<typeof failureSchema>;

export const triageRecordSchema = z.object({
  ...triageEvidenceSchema.pick({ type: true, apply: true, duplicateOf: true, recommendation: true, priority: true })
    .shape,
  ...reproEvidenceSchema.pick({ regression: true, fixedIn: true }).shape,
  verdict: reproEvidenceSchema.shape.verdict.nullable(),
  cells: z.array(z.object({ runtime: z.string(), standing: z.string(), outcome: z.string() })),
  failure: failureSchema.nullable(),
  /** Of the text that was triaged. */
  textHash: z.string(),
  /** Set by a sweep: the runtimes that were installed, and the one that broke it since the sweep before. */
  sweptOn: z.array(z.string()).optional(),
  brokeIn: z.string().optional(),
});
export type TriageRecord = z.infer<typeof triageRecordSchema>;

export interface TriageRecords {
  get(number: number): TriageRecord | undefined;
  set(number: number, finding: TriageRecord): unknown;
}

export function recordOf(
  { type, apply, duplicateOf, recommendation, priority, repro }: TriageEvidence,
  textHash: string,
): TriageRecord {
  return {
    ...{ type, apply, duplicateOf, recommendation, priority, textHash },
    verdict: repro?.verdict ?? null,
    regression: repro?.regression ?? null,
    fixedIn: repro?.fixedIn ?? null,
    cells:
      repro?.runs.some(executed) || repro?.verdict === "reproduced"
        ? repro.runs.map(({ runtime, standing, outcome }) => ({ runtime, standing, outcome }))
        : [],
    failure: failureOf(repro),
  };
}

/** Only a failure inside the framework has a shape that two programs can share. */
export function failureOf(repro: ReproEvidence | null): FailureShape | null {
  const run = repro?.runs.findLast(({ standing }) => standing === "bad");
  if (repro?.verdict !== "reproduced" || !run || repro.frames.length === 0) return null;
  // Quoted names and numbers are the reporter's own data.
  const message = firstLine(run.exception?.message ?? run.detail ?? "").replace(/'[^']*'|\d+/g, "_");
  const majors = (wanted: string): number[] =>
    unique(repro.runs.filter(({ standing }) => standing === wanted).map(({ runtime }) => majorOf(runtime)));
  return {
    symptom: [run.exception?.type ?? run.outcome, message, repro.frames[0]].join(" | "),
    bad: majors("bad"),
    good: majors("good"),
  };
}

/** A release that one of the two could not run on says nothing either way. */
export function failAlike(a: FailureShape, b: FailureShape): boolean {
  const differs = (one: FailureShape, other: FailureShape): boolean =>
    one.bad.some((major) => other.good.includes(major) && !other.bad.includes(major));
  return a.symptom === b.symptom && a.bad.some((major) => b.bad.includes(major)) && !differs(a, b) && !differs(b, a);
}
