// Removes finished jobs from the store.

import * as z from "zod";
import { yieldToEventLoop } from "../support/pace.js";
import type { Database } from "./database.js";

const FINISHED = "state IN ('done', 'failed') AND updated_at < ?";
/** Jobs are removed in batches, because removal blocks the event loop and webhooks must be answered in between. */
const BATCH = 200;

const summarySchema = z.array(z.object({ kind: z.string(), jobs: z.number(), bytes: z.number() }));
export type JobSummary = z.infer<typeof summarySchema>;

/** The jobs that finished before `time`, by kind. */
export function finishedBefore(database: Database, time: number): JobSummary {
  const select = `SELECT kind, count(*) AS jobs, sum(octet_length(payload) + ifnull(octet_length(evidence), 0)) AS bytes
    FROM jobs WHERE ${FINISHED} GROUP BY kind ORDER BY bytes DESC`;
  return summarySchema.parse(database.prepare(select).all(time));
}

/** Jobs stored before format 4 were promised to be kept, so they are removed only with `all`. */
export async function removeFinished(database: Database, time: number, { all = false } = {}): Promise<number> {
  const remove = database.prepare(
    `DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE ${all ? "" : "expires AND"} ${FINISHED} LIMIT ${BATCH})`,
  );
  for (let removed = 0; ; await yieldToEventLoop()) {
    const { changes } = remove.run(time);
    removed += changes;
    if (changes < BATCH) return removed;
  }
}
