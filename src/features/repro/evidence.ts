// What a repro found. This is the JSON that `reprobot repro --json` prints and that the store keeps.
import * as z from "zod";
import { executionSchema } from "../../engine/run/outcome.js";

const standingSchema = z.enum(["bad", "good", "unknown"]);
export type Standing = z.infer<typeof standingSchema>;

const shownDiagnosticSchema = z.object({
  id: z.string(),
  severity: z.enum(["error", "warning"]),
  message: z.string(),
  file: z.string(),
  line: z.number(),
});
export type ShownDiagnostic = z.infer<typeof shownDiagnosticSchema>;

const observationSchema = executionSchema.extend({
  runtime: z.string(),
  /** Errors, and the warnings that come from source generators. */
  diagnostics: z.array(shownDiagnosticSchema),
  packages: z.array(z.object({ id: z.string(), version: z.string() })),
});
/** A run before it is judged. */
export type Observation = z.infer<typeof observationSchema>;

const runSchema = observationSchema.extend({
  standing: standingSchema,
  /** Neighbours with one number behave alike once noise is removed. */
  group: z.number(),
});
export type Run = z.infer<typeof runSchema>;

const regressionSchema = z.object({ lastGood: z.string(), firstBad: z.string() }).nullable();

export const reproEvidenceSchema = z.object({
  status: z.enum(["ran", "build-failed", "no-repro", "refused"]),
  verdict: z.enum(["reproduced", "not-reproduced", "inconclusive"]),
  reason: z.string(),
  program: z.string().nullable(),
  repairs: z.array(z.string()),
  runs: z.array(runSchema),
  changes: z.array(z.object({ from: z.string(), to: z.string() })),
  regression: regressionSchema,
  fixedIn: z.string().nullable(),
  minimized: z.string().nullable(),
  /** The minimized program as an xunit test, seen to fail on a bad release. */
  regressionTest: z.string().nullable(),
  /** The top framework frames of the failure. */
  frames: z.array(z.string()),
  /** Build and JIT switches that were tried, and whether the failure went away under each. */
  switches: z.array(z.object({ name: z.string(), cures: z.boolean() })),
  /** With a 95% Wilson interval. */
  failureRates: z.array(
    z.object({ runtime: z.string(), runs: z.number(), failures: z.number(), low: z.number(), high: z.number() }),
  ),
  /** Versions of one package on one runtime. */
  packageComparison: z
    .object({
      id: z.string(),
      runs: z.array(runSchema.extend({ version: z.string() })),
      regression: regressionSchema,
      fixedIn: z.string().nullable(),
    })
    .nullable(),
  notes: z.array(z.string()),
  /** True when the program has nothing to execute and its build is the result. */
  buildOnly: z.boolean(),
  /** True when the sandbox or this platform stopped it, so that the runs say nothing of the bug. */
  obstructed: z.boolean().optional(),
  environment: z
    .object({
      platform: z.string(),
      language: z.string(),
      optimized: z.boolean(),
      env: z.record(z.string(), z.string()),
      timeLimitMs: z.number(),
    })
    .nullable(),
});
export type ReproEvidence = z.infer<typeof reproEvidenceSchema>;

export function withoutRuns(status: ReproEvidence["status"], reason: string): ReproEvidence {
  return {
    status,
    verdict: "inconclusive",
    reason,
    program: null,
    repairs: [],
    runs: [],
    changes: [],
    regression: null,
    fixedIn: null,
    minimized: null,
    regressionTest: null,
    frames: [],
    switches: [],
    failureRates: [],
    packageComparison: null,
    notes: [],
    buildOnly: false,
    environment: null,
  };
}

/** Whether the program got to run. */
export function executed(run: Observation): boolean {
  return run.outcome !== "build-error" && run.outcome !== "cannot-run";
}

/** Where the reported behaviour ends without a run that is known to be right: perhaps a fix. */
export function changedSince({ runs, changes, fixedIn }: ReproEvidence): string | undefined {
  const lastBad = runs.findLastIndex(({ standing }) => standing === "bad");
  const later = runs.slice(lastBad + 1);
  const changed = lastBad >= 0 && changes.some(({ to }) => to === later[0]?.runtime);
  const ends = later.every(({ outcome, standing }) => standing === "unknown" && /^(ok|exception)$/.test(outcome));
  return !fixedIn && changed && ends ? later[0]?.runtime : undefined;
}
