// What a diagnostic looks at: a report's program, or a repository's tests.
import * as z from "zod";
import { packageOptionSchema } from "../../engine/build/library-config.js";
import type { Execution } from "../../engine/observation.js";
import type { Launch } from "../../engine/run/launcher.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { quote } from "../../platform/support/text.js";

/** What a run is given so that it can be watched. */
export interface Watch {
  /** Variables for the observed process only, and not for those that build or start it. */
  env: Record<string, string>;
  /** The path in the sandbox of a startup hook for that process. */
  hook: string;
  runner: NonNullable<Launch["runner"]>;
}

export interface Runnable {
  /** The paths in the sandbox of the assemblies that hold the subject's own code. */
  assemblies(runtime: Runtime): Promise<string[]>;
  run(runtime: Runtime, watch: Watch): Promise<Execution>;
  /** How long it may take before it counts as hung. */
  timeMs: number;
}

const subjectSchema = z.object({
  /** The C# that ran, after repairs. */
  program: z.string().nullable(),
  repairs: z.array(z.string()),
  tests: z.object({ project: z.string(), filter: z.string().nullable(), commit: z.string() }).nullable(),
  notes: z.array(z.string()),
});
export type SubjectFacts = z.infer<typeof subjectSchema>;

export const NO_SUBJECT: SubjectFacts = { program: null, repairs: [], tests: null, notes: [] };

export interface Subject extends Runnable {
  facts: SubjectFacts;
  /** The runtimes that were named, oldest first, or else the one that suits the subject. */
  runtimes: Runtime[];
  /** A release on which the report says that it works. */
  working?: Runtime;
}

/** There is nothing to run. This is reported as a result, and not as an error. */
export class NothingToRun extends Error {
  constructor(
    reason: string,
    readonly facts?: SubjectFacts,
  ) {
    super(reason);
  }
}

export const baseEvidenceSchema = subjectSchema.extend({
  status: z.enum(["ran", "not-run"]),
  /** Why there is no result. */
  reason: z.string().nullable(),
});

export type BaseEvidence = z.infer<typeof baseEvidenceSchema>;

export const runtimeNameSchema = z.string().min(1).max(1024);

export const testOptionsSchema = z.strictObject({
  package: packageOptionSchema.describe(
    "The NuGet package that the code uses, then any packages that are used with it",
  ),
  test: z.string().max(400).optional().describe("A test project of the repository to run, by its path or name"),
  filter: z.string().max(400).optional().describe("Run only the tests whose names contain this text"),
  ref: z.string().max(256).optional().describe("The branch or commit of the repository (default: the head)"),
});
export type TestSelection = z.infer<typeof testOptionsSchema>;

/** Throws `NothingToRun` if the program did not build or start. */
export function notStarted(run: Pick<Execution, "outcome" | "detail"> | null, { version }: Runtime): void {
  if (run?.outcome !== "build-error" && run?.outcome !== "cannot-run") return;
  const what = run.outcome === "build-error" ? "does not build for" : "cannot run on";
  throw new NothingToRun(`It ${what} ${version}: ${quote(run.detail ?? "", 300)}`);
}
