// When an issue or a repository is gone, so are its jobs and whatever was kept of it.

import { removeKept } from "../../../platform/cache/kept-files.js";
import { Repository } from "../../../platform/git/repository.js";
import { projectKey } from "../client/project.js";
import type { Stores } from "../services.js";

/** Without `number`, the whole repository. */
export async function remove(held: Stores, repositoryId: number, number?: number): Promise<void> {
  const { settings, jobs, queue, histories } = held;
  // Its jobs must have stopped, or they would write again.
  await Promise.all(jobs.unfinished(repositoryId, number).map((id) => queue.cancel(id)));
  await removeKept(settings, jobs.fileAddresses(repositoryId, number));
  if (number !== undefined) {
    histories.removeIssue(repositoryId, number);
    return jobs.removeOn(repositoryId, number);
  }
  await Repository.removeMirror(settings.home, projectKey(repositoryId));
  await histories.removeRepository(repositoryId);
}
