// GitHub never sends a webhook twice by itself. This asks for those that did not arrive.
import * as z from "zod";
import type { Database } from "../../../platform/store/database.js";
import { readMark, writeMark } from "../../../platform/store/marks.js";
import { nextPage, type Octokit, statusOf } from "../client/target.js";

const KEPT_BY_GITHUB_MS = 3 * 86_400_000;
// A delivery takes a while to be listed, and the two clocks may differ.
const OVERLAP_MS = 600_000;
const HASTY_ATTEMPTS = 3;

const deliveriesSchema = z.array(
  z.object({
    id: z.union([z.number(), z.bigint()]),
    guid: z.string(),
    delivered_at: z.string(),
    status_code: z.number(),
  }),
);
type Delivery = z.infer<typeof deliveriesSchema>[number];

/** Returns how many it asked for, and whether one is new enough a failure to look again soon. */
export async function redeliverMissed(
  app: Octokit,
  database: Database,
  signal: AbortSignal,
): Promise<{ missed: number; soon: boolean }> {
  const startedAt = Date.now();
  const since = Math.max(startedAt - KEPT_BY_GITHUB_MS, (readMark(database, "deliveries") ?? 0) - OVERLAP_MS);
  const attempts = new Map<string, Delivery[]>();
  for await (const one of deliveriesSince(app, since)) attempts.set(one.guid, [...(attempts.get(one.guid) ?? []), one]);
  // A 202 is the middleware giving up on a slow handler, which may have failed since.
  const missed = [...attempts.values()].filter((all) => !all.some(({ status_code }) => status_code === 200));
  for (const { id } of missed.flatMap((all) => all.at(-1) ?? []).reverse()) {
    signal.throwIfAborted();
    await app.request(`POST /app/hook/deliveries/${id}/attempts`).catch((error: unknown) => {
      // It has grown too old meanwhile.
      if (![400, 404, 422].includes(statusOf(error) ?? 0)) throw error;
    });
  }
  writeMark(database, "deliveries", startedAt);
  return { missed: missed.length, soon: missed.some((all) => all.length < HASTY_ATTEMPTS) };
}

/** Newest first. */
async function* deliveriesSince(app: Octokit, since: number): AsyncGenerator<Delivery> {
  for (let page: string | undefined = "/app/hook/deliveries?per_page=100"; page; ) {
    // The next page's address is whole, and only a path makes Octokit sign as the app.
    const { data, headers } = await app.request(`GET ${page.slice(page.indexOf("/app/hook/"))}`);
    for (const delivery of deliveriesSchema.parse(data)) {
      if (Date.parse(delivery.delivered_at) < since) return;
      yield delivery;
    }
    page = nextPage(headers);
  }
}
