// When an issue or a repository is gone, so are its jobs and whatever was kept of it.

import { forgetRepository } from "../../../platform/cache/disk-budget.js";
import { removeKept } from "../../../platform/cache/kept-files.js";
import { emptyLog } from "../../../platform/store/database.js";
import { projectKey } from "../client/project.js";
import type { Services } from "../services.js";

/** Without `number`, the whole repository. */
export async function remove(parts: Services, repositoryId: number, number?: number): Promise<void> {
  const { settings, database, jobs, queue, histories, runnerPool } = parts;
  // Its jobs must have stopped, or they would write again.
  await Promise.all(jobs.unfinished(repositoryId, number).map((id) => queue.cancel(id)));
  await removeKept(settings, jobs.fileAddresses(repositoryId, number));
  if (number === undefined) {
    runnerPool.forget(projectKey(repositoryId));
    await forgetRepository(settings.home, projectKey(repositoryId));
    await histories.removeRepository(repositoryId);
  } else {
    histories.removeIssue(repositoryId, number);
    jobs.removeOn(repositoryId, number);
  }
  // Where a reader prevents it, the hourly upkeep does it.
  emptyLog(database);
}
