// What the coordinator and its runners say to each other.
import * as z from "zod";
import { GitError } from "../../platform/git/git.js";
import {
  describeError,
  ExplainedError,
  InputError,
  isDiskFull,
  Outage,
  SetupError,
} from "../../platform/support/errors.js";
import { reportSchema } from "../../report/report.js";

/** The number is raised when the messages change, so that incompatible releases never share keys in Redis. */
export const PREFIX = "reprobot2";
export const ROSTER = `${PREFIX}:runners`;
/** The repositories that the app was uninstalled from, each with the time of its removal. */
export const REMOVED = `${PREFIX}:removed`;
export const POLL_MS = 100;
export const HEARTBEAT_MS = 1000;
/** A runner or a coordinator that has been silent this long counts as dead. */
export const SILENCE_MS = 15_000;

export const runnerSchema = z.object({
  /** A new id at each start, which also names the runner's queue. */
  id: z.string().regex(/^[\w-]+$/),
  name: z.string(),
  platform: z.string(),
  runtimes: z.array(z.string()),
  privateBuilds: z.array(z.string()),
  slots: z.number().int().min(1),
});
export type Runner = z.infer<typeof runnerSchema>;

export const orderSchema = z.object({
  /** The coordinator's job, for the log. */
  job: z.number(),
  task: z.string(),
  report: reportSchema,
  options: z.unknown(),
  allowedPackages: z.array(z.string()),
  github: z.string(),
  deferBuilds: z.boolean().optional(),
  project: z
    .object({
      key: z.string(),
      name: z.string().optional(),
      pull: z.object({ head: z.string(), base: z.string() }).optional(),
    })
    .optional(),
});
export type Order = z.infer<typeof orderSchema>;

/** What a runner sends while it works on a task. */
export const messageSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("progress"), line: z.string() }),
  z.object({ kind: z.literal("repository"), has: z.array(z.string().regex(/^[\da-f]{40,64}$/)) }),
  z.object({ kind: z.literal("files"), names: z.array(z.string()).max(100) }),
]);
export type Message = z.infer<typeof messageSchema>;

const failureSchema = z.object({
  kind: z.enum(["input", "setup", "outage", "bug"]),
  code: z.string(),
  message: z.string(),
  remedy: z.string().optional(),
});
export const outcomeSchema = z.object({ value: z.unknown().optional(), failure: failureSchema.optional() });
export type TaskResult = z.infer<typeof outcomeSchema>;

export function failureOf(error: unknown): TaskResult {
  if (isDiskFull(error)) return { failure: { kind: "setup", code: "ENOSPC", message: describeError(error) } };
  if (!(error instanceof ExplainedError))
    return { failure: { kind: "bug", code: "bug", message: describeError(error) } };
  const { code, message, remedy } = error;
  const isOutage = error instanceof Outage || (error instanceof GitError && error.isOutage);
  return {
    failure: { kind: error instanceof InputError ? "input" : isOutage ? "outage" : "setup", code, message, remedy },
  };
}

/** Returns the result's value, or throws the same kind of error as the other side did. */
export function unwrap({ value, failure }: TaskResult): unknown {
  if (!failure) return value;
  const { kind, code, message, remedy } = failure;
  if (kind === "bug") throw new Error(`On a runner: ${message}`);
  throw new { input: InputError, setup: SetupError, outage: Outage }[kind](code, message, remedy);
}
