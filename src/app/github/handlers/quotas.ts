// How much one user and one repository may ask for. Commands and events count apart.

import { LRUCache } from "lru-cache";
import { RetryLater } from "../../../jobs/failures.js";
import { DAY_MS } from "../../../platform/cache/evict.js";
import type { Job } from "../../../platform/store/jobs.js";
import { plural } from "../../../platform/support/text.js";
import { hasRole, roleOf } from "../client/permissions.js";
import type { Services } from "../services.js";
import type { JobContext } from "./handler.js";
import { addressSchema } from "./job-context.js";

const HOUR_MS = 3_600_000;
const STRANGER_REPLIES = 5;

// A flood must not cost a request for the role each time. Someone who is given a role meanwhile waits this long.
const strangers = new LRUCache<string, true>({ max: 10_000, ttl: 600_000 });

/** Says why, where one more job of this kind would be too many. */
export function overQuota(
  kind: "command-work" | "issue-event",
  { job, target, store, tools: { settings } }: JobContext,
): string | undefined {
  const noun = kind === "command-work" ? "command" : "new or edited issue";
  // Every command of a person counts, whatever its reply. A repository's quota is only for work, so `help` cannot use it up.
  const quotas = [
    { who: "one person", most: settings.quotas.user, of: { kind: job.kind, user: job.user, before: job.id } },
    {
      who: "one repository",
      most: settings.quotas.repository,
      // A command's work is queued after it, and so is an earlier command's.
      of: { kind, repositoryId: target.repositoryId, before: kind === job.kind ? job.id : Number.MAX_SAFE_INTEGER },
    },
  ];
  for (const { who, most, of } of job.user === "" ? quotas.slice(1) : quotas) {
    const at = store.nthLatest(most, { since: job.created_at - DAY_MS, ...of });
    if (at === undefined) continue;
    const hours = plural(Math.max(1, Math.ceil((at + DAY_MS - Date.now()) / HOUR_MS)), "hour");
    return `Sorry, this was not run. So that everyone gets a turn, ${who} gets ${plural(most, noun)} a day. There is room again within ${hours}.`;
  }
  return undefined;
}

/**
 * Keeps someone with no role from spending what maintainers need. Returns why, where the job is to be dropped, and
 * throws where it has to wait. The role is asked for only once a limit is reached.
 */
export async function limitStrangers(job: Job, { jobs, clients, histories }: Services): Promise<string | undefined> {
  const { target: then } = addressSchema.parse(job.payload);
  const target = { ...then, ...histories.repositories.get(then.repositoryId) };
  const { id, kind, user, created_at, repository_id: repositoryId } = job;
  const isFlood =
    kind === "command" &&
    jobs.nthLatest(STRANGER_REPLIES, { kind, user, repositoryId, since: created_at - HOUR_MS, before: id }) !==
      undefined;
  // Work on no issue, such as a sync or a sweep, is the maintainers' own.
  const waitMs = target.number > 0 ? clients.waitForOpenShare(target.installationId) : 0;
  if (!isFlood && waitMs === 0) return undefined;
  const asker = `${repositoryId} ${user}`;
  if (user && !strangers.has(asker)) {
    if (hasRole(await roleOf(await clients.of(target.installationId), target, user), "triage")) return undefined;
    strangers.set(asker, true);
  }
  if (isFlood) return `No reply: someone with no role gets ${STRANGER_REPLIES} an hour`;
  throw new RetryLater("The rest of this hour's writes are kept for people with a role", waitMs);
}
