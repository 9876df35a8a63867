// Sweeps a repository's open issues within its budget, and updates the one digest issue.

import { digestPage, sweep } from "../../../features/triage/index.js";
import { PermanentError, RetryLater } from "../../../jobs/failures.js";
import { CONFIG_PATH } from "../../../platform/git/project.js";
import { SetupError } from "../../../platform/support/errors.js";
import { correctionsOn } from "./corrections.js";
import type { JobContext } from "./handler.js";

const YIELD_MS = 2000;

export async function handleSweep(context: JobContext): Promise<string> {
  const { job, target, config, problems, histories, store, tools, runnerPool, publisher } = context;
  if (problems.length > 0) throw new PermanentError(`${CONFIG_PATH} is not valid. ${problems.join(" ")}`);
  if (store.isSuperseded(job)) return "A later sweep takes its place";
  const { repositories } = histories;
  const state = repositories.state(target.repositoryId);
  if (!state.syncedAt && store.isWaiting(`sync:${target.repositoryId}`))
    throw new RetryLater("Waiting for the first sync", YIELD_MS);
  const spent = state.spent?.job === job.id ? state.spent : { job: job.id, issues: 0, ms: 0 };
  if (state.spent?.job !== job.id) {
    await tools.toolchain.catalogue.installDefaults(tools.progress).catch((error: unknown) => {
      // With the feed away, the installed runtimes are still worth a sweep.
      if (!(error instanceof SetupError)) throw error;
    });
    repositories.update(target.repositoryId, { spent });
  }
  const [first, ...others] = runnerPool.runners().map(({ runtimes }) => runtimes);
  if (!first) throw new RetryLater("Waiting for a runner", YIELD_MS);
  const result = await sweep(
    {
      // A new runtime counts once every runner has it.
      installed: first.filter((runtime) => others.every((other) => other.includes(runtime))),
      options: { ...config.repro, threshold: config.triage.threshold },
      correctionsOf: (number) => correctionsOn(number, context),
      mayGoOn() {
        if (store.hasWork("sandbox")) throw new RetryLater("Waiting for people's jobs", YIELD_MS);
        return spent.issues < config.sweep.maxIssues && spent.ms < config.sweep.maxMinutes * 60_000;
      },
      done(ms) {
        Object.assign(spent, { issues: spent.issues + 1, ms: spent.ms + ms });
        repositories.update(target.repositoryId, { spent });
      },
    },
    tools,
  );
  return publisher.digest(digestPage(result));
}
