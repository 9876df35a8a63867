// What an error from GitHub means for the job that met it.
import * as z from "zod";
import { PermanentError, RetryLater } from "../../../jobs/queue.js";

const requestErrorSchema = z.object({
  status: z.number(),
  message: z.string(),
  request: z.object({ url: z.string() }),
  response: z.object({ headers: z.record(z.string(), z.unknown()) }),
});

export function classify(error: unknown): unknown {
  const failure = requestErrorSchema.safeParse(error).data;
  if (!failure) return error;
  const { status, message, response } = failure;
  // The transport gives every kind of rate limit this header.
  const waitMs = Number(response.headers["retry-after"]) * 1000;
  if (waitMs > 0 && status < 500) return new RetryLater(message, waitMs);
  // The issue is gone or locked, or the app may no longer touch it.
  return [403, 404, 410, 422].includes(status) ? new PermanentError(`GitHub answered ${status}: ${message}`) : error;
}

export function isUninstalled(error: unknown): boolean {
  const failure = requestErrorSchema.safeParse(error).data;
  return failure?.status === 404 && /\/app\/installations\/\d+\/access_tokens$/.test(failure.request.url);
}
