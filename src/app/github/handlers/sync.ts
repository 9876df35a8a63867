// Copies a repository's issues into the store, a page at a time. It can stop after any page and go on from there.
import * as z from "zod";
import { areaScheme, OWNERS_PATH, readOwners } from "../../../features/triage/index.js";
import { RetryLater } from "../../../jobs/failures.js";
import { yieldToEventLoop } from "../../../platform/support/pace.js";
import { readFile } from "../client/files.js";
import { nextPage } from "../client/target.js";
import { listedIssueSchema, toStored } from "../intake/mirror.js";
import { backgroundJob } from "../intake/scheduler.js";
import type { JobContext } from "./handler.js";

/** The share of the hourly limit that a sync leaves for answering people. */
const RESERVE = 0.2;
// GitHub's clock and ours may differ.
const OVERLAP_MS = 600_000;

export async function handleSync({
  job,
  target,
  octokit,
  histories,
  queue,
  skills,
  config,
  source,
  tools,
  log,
}: JobContext): Promise<string> {
  if (!source)
    log.info(
      {},
      `The default settings apply to ${target.owner}/${target.repo}. If ${target.owner}/.github holds a config, install the app there too`,
    );
  if (skills.length === 0) return "No skill is enabled";
  const { repositoryId, owner, repo } = target;
  const { repositories } = histories;
  const state = repositories.state(repositoryId);
  if (!state.sync) {
    const labels = z
      .array(z.object({ name: z.string() }))
      .parse(await octokit.paginate(octokit.rest.issues.listLabelsForRepo, { owner, repo, per_page: 100 }));
    const owners = await readFile(octokit, owner, repo, OWNERS_PATH);
    repositories.update(repositoryId, {
      labels: labels.map(({ name }) => name),
      owners: typeof owners === "string" ? {} : readOwners(owners.toString(), areaScheme(config.triage.areaLabels)),
    });
  }

  const sync = state.sync ?? { startedAt: new Date(Date.now() - OVERLAP_MS).toISOString() };
  // In order of creation, so that an edit during the sync does not shift the pages.
  const first = {
    owner,
    repo,
    state: "all",
    sort: "created",
    direction: "asc",
    per_page: 100,
    ...(state.syncedAt && { since: state.syncedAt }),
  } as const;
  do {
    tools.signal?.throwIfAborted();
    const { data, headers } = sync.next
      ? await octokit.request(`GET ${sync.next}`)
      : await octokit.rest.issues.listForRepo(first);
    for (const issue of toStored(z.array(listedIssueSchema).parse(data))) {
      histories.save(repositoryId, [issue]);
      await yieldToEventLoop();
    }
    // Numbered pages end near 100; the link goes on.
    sync.next = nextPage(headers);
    repositories.update(repositoryId, sync.next ? { sync } : { sync: undefined, syncedAt: sync.startedAt });
    if (sync.next && Number(headers["x-ratelimit-remaining"]) < RESERVE * Number(headers["x-ratelimit-limit"])) {
      throw new RetryLater(
        "Waiting for the rate limit",
        Math.max(1000, Number(headers["x-ratelimit-reset"]) * 1000 - Date.now()),
      );
    }
  } while (sync.next);
  queue.add([backgroundJob("embed", target, job.id)]);
  return `Synced ${owner}/${repo}`;
}
