// Queues each repository's syncs and sweeps when their time comes.
import type { Queue } from "../../../jobs/queue.js";
import { dueAt } from "../../../jobs/schedule.js";
import { DAY_MS } from "../../../platform/cache/evict.js";
import type { NewJob } from "../../../platform/store/jobs.js";
import type { InstalledRepository, RepositoryStore } from "../../../platform/store/repositories.js";

const POOL_OF = { sync: "sync", embed: "background", sweep: "background", "branch-build": "build" } as const;

/** `occasion` makes the key: one job for each. */
export function backgroundJob(
  kind: keyof typeof POOL_OF,
  repository: InstalledRepository,
  occasion: string | number,
): NewJob {
  const { repositoryId, installationId, owner, repo } = repository;
  return {
    key: `${kind}:${repositoryId}:${occasion}`,
    lane: `${kind}:${repositoryId}`,
    kind,
    pool: POOL_OF[kind],
    priority: kind === "sweep" ? 0 : -1,
    repositoryId,
    payload: { target: { repositoryId, installationId, owner, repo, number: 0 } },
  };
}

/** Daily, to mend what missed webhooks left out. */
export function dailySync(repository: InstalledRepository, now = Date.now()): NewJob {
  return backgroundJob("sync", repository, Math.floor(now / DAY_MS));
}

export function tick(repositories: RepositoryStore, queue: Pick<Queue, "add">, now = Date.now()): void {
  for (const repository of repositories.all()) {
    queue.add([dailySync(repository, now)]);
    const { schedule, scheduledUpTo = now } = repositories.state(repository.repositoryId);
    const due = dueAt(schedule, scheduledUpTo, now);
    if (due === undefined) continue;
    // If the process ends between these two lines, the same key comes up again and makes no second job.
    queue.add([backgroundJob("sweep", repository, due)]);
    repositories.update(repository.repositoryId, { scheduledUpTo: now });
  }
}

/** A schedule counts from when it is first seen. */
export function noteSchedule(repositories: RepositoryStore, repositoryId: number, schedule: string[]): void {
  if (repositories.state(repositoryId).schedule.join() !== schedule.join())
    repositories.update(repositoryId, { schedule, scheduledUpTo: Date.now() });
}
