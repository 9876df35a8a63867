// What a repro found. This is the JSON that `reprobot repro --json` prints and that the store keeps.
import * as z from "zod";
import { MODES } from "../../engine/model.js";
import { observationSchema, standingSchema } from "../../engine/observation.js";
import { basisSchema } from "../../report/claims/expectation.js";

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
  /** The words that the verdict rests on. */
  basis: basisSchema.default([]),
  program: z.string().nullable(),
  /** Further source files and data files that it ran with, by their names. */
  files: z.record(z.string(), z.string()).optional(),
  /** Absent for C#. */
  language: z.enum(["fsharp", "vb"]).optional(),
  repairs: z.array(z.string()),
  runs: z.array(runSchema),
  /** Runs of the program as published in other ways. */
  modes: z.array(runSchema.extend({ mode: z.enum(MODES) })).default([]),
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
    z.object({
      runtime: z.string(),
      version: z.string().optional(),
      runs: z.number(),
      failures: z.number(),
      low: z.number(),
      high: z.number(),
    }),
  ),
  /** Versions of one package on one runtime. With `--package`, the verdict is about these. */
  packageComparison: z
    .object({
      id: z.string(),
      runs: z.array(runSchema.extend({ version: z.string() })),
      regression: regressionSchema,
      fixedIn: z.string().nullable(),
      /** Present where the package is the subject of the run. */
      subject: z
        .object({
          companions: z.array(z.string()),
          /** As the report writes them. */
          reported: z.array(z.string()),
          /** The version that `runs` and `changes` of .NET releases were made with. */
          onReleases: z.string(),
          /** Versions that lie inside the regression or just before the fix, and gave no result. */
          unknown: z.array(z.string()),
          /** The newest release, whether or not it ran. */
          newest: z.string().optional(),
          /** Present where the job's repository makes the package: those of the runs' versions that were built from tags. */
          tags: z.array(z.string()).optional(),
        })
        .optional(),
    })
    .nullable(),
  /** The library as built from the default branch, or from `--ref`. */
  branch: runSchema
    .extend({
      ref: z.string(),
      commit: z.string(),
      /** It is later than the newest release, so what differs on it is not released yet. */
      ahead: z.boolean(),
    })
    .nullable()
    .default(null),
  /** True when the input is a pull request, and only released code ran. */
  withoutPull: z.boolean().optional(),
  /** True when a branch or a tag was left out because it is not built yet. */
  pendingBuilds: z.boolean().optional(),
  /** Why a branch or a tag did not build, or built with other packages. It is for maintainers. */
  buildProblems: z.array(z.string()).optional(),
  /** True when the code uses a library of which no version could be had. */
  libraryUnavailable: z.boolean().optional(),
  notes: z.array(z.string()),
  /** Names that the code uses and the report does not define, where that is why it does not build. */
  undefinedNames: z.array(z.string()).optional(),
  /** True when the repro is in an attachment or behind a link. */
  linked: z.boolean().optional(),
  /** True when that is of a kind that `--links` opens. */
  canOpen: z.boolean().optional(),
  /** The compiler's and generators' diagnostics that the report names. */
  reportedDiagnostics: z.array(z.string()).optional(),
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
    basis: [],
    program: null,
    repairs: [],
    runs: [],
    modes: [],
    changes: [],
    regression: null,
    fixedIn: null,
    minimized: null,
    regressionTest: null,
    frames: [],
    switches: [],
    failureRates: [],
    packageComparison: null,
    branch: null,
    notes: [],
    buildOnly: false,
    environment: null,
  };
}

/** The first run after the last bad one, where the reported behaviour ends without a run that is known to be right. */
export function changedSince<T extends Run>(runs: T[], fixedIn: string | null): T | undefined {
  const lastBad = runs.findLastIndex(({ standing }) => standing === "bad");
  const later = runs.slice(lastBad + 1);
  const changed = lastBad >= 0 && later[0]?.group !== runs[lastBad]?.group;
  const ends = later.every(({ outcome, standing }) => standing === "unknown" && /^(ok|exception)$/.test(outcome));
  return !fixedIn && changed && ends ? later[0] : undefined;
}

export type PackageComparison = NonNullable<ReproEvidence["packageComparison"]>;
