// What an error from GitHub means for the job that met it.
import * as z from "zod";
import { Hopeless, RetryLater } from "../jobs/queue.js";

const MINUTE_MS = 60_000;

const requestErrorSchema = z.object({
  status: z.number(),
  message: z.string(),
  response: z.object({ headers: z.record(z.string(), z.unknown()) }),
});

export function classify(error: unknown): unknown {
  const failure = requestErrorSchema.safeParse(error).data;
  if (!failure) return error;
  const {
    status,
    message,
    response: { headers },
  } = failure;
  const exhausted = headers["x-ratelimit-remaining"] === "0";
  if (status === 429 || (status === 403 && (exhausted || headers["retry-after"] || /rate limit/i.test(message)))) {
    const untilReset = exhausted ? Number(headers["x-ratelimit-reset"]) * 1000 - Date.now() : Number.NaN;
    return new RetryLater(message, Math.max(1000, Number(headers["retry-after"]) * 1000 || untilReset || MINUTE_MS));
  }
  // The issue is gone or locked, or the app may no longer touch it.
  return [403, 404, 410, 422].includes(status) ? new Hopeless(`GitHub answered ${status}: ${message}`) : error;
}
