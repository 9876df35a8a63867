import type { Command } from "commander";
import { InputError } from "../../../platform/support/errors.js";
import { plural, quote, unique } from "../../../platform/support/text.js";
import { withStore } from "../store.js";
import { print, printJson } from "../terminal.js";

export function register(program: Command): void {
  program
    .command("retry")
    .description("Queue failed jobs again. It is safe while `serve` runs")
    .argument("<id...>", "the jobs' numbers, as /status and the bot's replies give them")
    .option("--json", "Print one JSON object")
    .action(retry);
}

async function retry(given: string[], { json }: { json?: boolean }): Promise<void> {
  const { JobStore } = await import("../../../platform/store/jobs.js");
  const retried = await withStore((database) => {
    const jobs = new JobStore(database);
    const queueAgain = (id: string): number => {
      const job = /^\d{1,15}$/.test(id) ? jobs.get(Number(id)) : undefined;
      if (!job) throw new InputError("no-job", `There is no job ${quote(id)}.`);
      if (!jobs.retry(job.id)) throw new InputError("not-failed", `Job ${id} has not failed: it is ${job.state}.`);
      return job.id;
    };
    // One transaction, so that a wrong id leaves every job as it was.
    return database.transaction(() => unique(given).map(queueAgain)).immediate();
  });
  if (json) printJson({ retried });
  else print(`Queued ${plural(retried.length, "job")} again.`);
}
