import type { z } from "zod";
import { RetryLater } from "../../../jobs/queue.js";
import type { Results } from "../../../tools/results.js";
import { awaitBuilds } from "../../../tools/results.js";
import { followUpPayloadSchema } from "../intake/payloads.js";
import type { Handler, JobContext } from "./handler.js";

// A report never waits for a build of the repository. It is answered without, and then answered again with it.

export function queueFollowUp(results: Results, { job, original, target, queue, tools }: JobContext): void {
  if (original || !awaitBuilds(results)) return;
  const payload: z.infer<typeof followUpPayloadSchema> = { target, pull: tools.project?.pull, original: job.id };
  const key = `${job.key}:follow-up`;
  queue.add([{ key, lane: key, kind: "follow-up", pool: "build", repositoryId: target.repositoryId, payload }]);
}

/** Does the original job again, under the handler of its kind. */
export function followingUp(handlers: Record<string, Handler>): Handler {
  return async (context) => {
    const { job, store } = context;
    const original = store.get(followUpPayloadSchema.parse(job.payload).original);
    const handler = original && handlers[original.kind];
    if (original?.state === "queued" || original?.state === "running")
      throw new RetryLater("Waiting for the first answer", 500);
    if (!handler || original.state === "failed") return "There is no answer to bring up to date";
    return handler({ ...context, original, job: { ...job, payload: original.payload } });
  };
}
