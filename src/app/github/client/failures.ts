// What an error from GitHub means for the job that met it.
import * as z from "zod";
import { PermanentError, RetryLater } from "../../../jobs/failures.js";
import { GitError } from "../../../platform/git/git.js";
import { Outage } from "../../../platform/support/errors.js";

const requestErrorSchema = z.object({
  status: z.number(),
  message: z.string(),
  request: z.object({ url: z.string() }),
  /** Absent where no answer came. Octokit then gives the status 500. */
  response: z.object({ headers: z.record(z.string(), z.unknown()) }).optional(),
});

/** GitHub will not do what was asked. Its own words are safe to show, since they are about the repository. */
export class Refused extends PermanentError {}

export function classify(error: unknown): unknown {
  const failure = requestErrorSchema.safeParse(error).data;
  if (error instanceof GitError && error.isOutage) return new Outage("github", error.message);
  if (!failure) return error;
  const { status, message, response } = failure;
  // The transport gives every kind of rate limit this header.
  const waitMs = Number(response?.headers["retry-after"]) * 1000;
  if (status >= 500)
    return new Outage("github", `GitHub ${response ? `answered ${status}` : "did not answer"}: ${message}`);
  if (waitMs > 0) return new RetryLater(message, waitMs);
  // The issue is gone or locked, or the app may no longer touch it.
  return [403, 404, 410, 422].includes(status) ? new Refused(`GitHub answered ${status}: ${message}`) : error;
}

export function isUninstalled(error: unknown): boolean {
  const failure = requestErrorSchema.safeParse(error).data;
  return failure?.status === 404 && /\/app\/installations\/\d+\/access_tokens$/.test(failure.request.url);
}
