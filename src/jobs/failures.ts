// What becomes of a job whose attempt failed.
import type { Job } from "../platform/store/jobs.js";
import { isDiskFull, Outage } from "../platform/support/errors.js";

export const MAX_ATTEMPTS = 4;
const DISK_PAUSE_MS = 30_000;
/** An outage is waited out for a day, plus time for the pauses before and after it. */
const LONGEST_OUTAGE_MS = 26 * 3_600_000;
const LONGEST_PAUSE_MS = 300_000;

/** Nothing is wrong with the job: it has to wait, and the attempt does not count. */
export class RetryLater extends Error {
  constructor(
    message: string,
    readonly delayMs: number,
  ) {
    super(message);
  }
}

/** Trying again would not help. */
export class PermanentError extends Error {}

/**
 * How long a job waits after a failure that is not its fault, which costs it no attempt. Undefined for any other
 * failure.
 */
export function blamelessWait(
  error: unknown,
  { outage_since }: Pick<Job, "outage_since">,
  leastMs: number,
  now = Date.now(),
): number | undefined {
  if (error instanceof RetryLater) return error.delayMs;
  if (isDiskFull(error)) return DISK_PAUSE_MS;
  const lasted = now - (outage_since ?? now);
  if (!(error instanceof Outage) || lasted > LONGEST_OUTAGE_MS) return undefined;
  return Math.round(Math.min(Math.max(lasted / 4, leastMs), LONGEST_PAUSE_MS));
}
