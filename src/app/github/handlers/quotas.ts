// How much sandbox work one user and one repository may ask for in a day. Commands and events count apart.

import { plural } from "../../../platform/support/text.js";
import type { JobContext } from "./handler.js";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

/** Says why, where one more job of this kind would be too many. */
export function overQuota(
  kind: "command-work" | "issue-event",
  { job, target, store, tools: { settings } }: JobContext,
): string | undefined {
  const noun = kind === "command-work" ? "command" : "new or edited issue";
  // A command's work is queued after it, and so is an earlier command's. An event is itself the job that counts.
  const window = { kind, since: job.created_at - DAY_MS, before: kind === job.kind ? job.id : Number.MAX_SAFE_INTEGER };
  const quotas = [
    { who: "one person", most: settings.quotas.user, of: { user: job.user } },
    { who: "one repository", most: settings.quotas.repository, of: { repositoryId: target.repositoryId } },
  ];
  for (const { who, most, of } of job.user === "" ? quotas.slice(1) : quotas) {
    const at = store.nthLatest(most, { ...window, ...of });
    if (at === undefined) continue;
    const hours = plural(Math.max(1, Math.ceil((at + DAY_MS - Date.now()) / HOUR_MS)), "hour");
    return `Sorry, this was not run. So that everyone gets a turn, ${who} gets ${plural(most, noun)} a day. There is room again within ${hours}.`;
  }
  return undefined;
}
