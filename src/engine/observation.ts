// What happened when a workload ran on a target, before it is judged.
import * as z from "zod";

const outcomeSchema = z.enum([
  "ok",
  "exception",
  "crash",
  "timeout",
  "out-of-memory",
  "output-limit",
  "process-limit",
  "disk-limit",
  "build-error",
  "cannot-run",
]);

export type Outcome = z.infer<typeof outcomeSchema>;

const causeSchema = z.object({ type: z.string(), message: z.string(), stack: z.string() });

const thrownSchema = causeSchema.extend({ inner: z.array(causeSchema) });

export type Thrown = z.infer<typeof thrownSchema>;

/**
 * What a program was doing at the time limit. Only `blocked` and `spinning` are hangs: every thread waits with no timer
 * due, or it used up its CPU time again on a longer run with the machine to itself.
 */
const stallSchema = z.enum(["blocked", "waiting", "progressing", "busy", "spinning", "starved"]);
export type Stall = z.infer<typeof stallSchema>;

export const executionSchema = z.object({
  outcome: outcomeSchema,
  /** Standard output, then what the program itself wrote to standard error. */
  output: z.string(),
  exception: thrownSchema.optional(),
  /** What the runtime said of a crash, or why the program could not be built or run. */
  detail: z.string().optional(),
  exitCode: z.number().optional(),
  stall: stallSchema.optional(),
  /** A web app's answers, in the order of the requests. The status is 0 where it gave none. */
  responses: z.array(z.object({ request: z.string(), status: z.number(), body: z.string() })).optional(),
  durationMs: z.number(),
});

export type Execution = z.infer<typeof executionSchema>;

export const standingSchema = z.enum(["bad", "good", "unknown"]);

export type Standing = z.infer<typeof standingSchema>;

const shownDiagnosticSchema = z.object({
  id: z.string(),
  severity: z.enum(["error", "warning"]),
  message: z.string(),
  file: z.string(),
  line: z.number(),
});

export type ShownDiagnostic = z.infer<typeof shownDiagnosticSchema>;

export const observationSchema = executionSchema.extend({
  runtime: z.string(),
  /** Errors, and the warnings that come from source generators. */
  diagnostics: z.array(shownDiagnosticSchema),
  packages: z.array(z.object({ id: z.string(), version: z.string() })),
});

export type Observation = z.infer<typeof observationSchema>;

/** Whether the program got to run. */
export function executed(run: Observation): boolean {
  return run.outcome !== "build-error" && run.outcome !== "cannot-run";
}
