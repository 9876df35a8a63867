import type { Command } from "commander";
import { InvalidArgumentError } from "commander";
import { DAY_MS } from "../../../platform/cache/evict.js";
import { byteSize, counted } from "../../../platform/support/amounts.js";
import { readSettings } from "../../../platform/support/settings.js";
import { plural } from "../../../platform/support/text.js";
import { withTools } from "../session.js";
import { withStore } from "../store.js";
import { confirms, print, printJson } from "../terminal.js";

interface Options {
  days?: number;
  yes?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("prune")
    .description("Remove old finished jobs from the database, after asking")
    .option("--days <N>", "Only jobs that finished more than this many days ago (default: REPROBOT_JOB_DAYS)", days)
    .option("--yes", "Remove them without asking, and trim the caches to the disk budget")
    .option("--json", "Print one JSON object")
    .action(prune);
}

function days(given: string): number {
  if (!/^\d{1,5}$/.test(given)) throw new InvalidArgumentError("It takes a whole number.");
  return Number(given);
}

async function prune({ days = readSettings().jobDays, yes, json }: Options): Promise<void> {
  const { finishedBefore, removeFinished } = await import("../../../platform/store/retention.js");
  const { emptyLog } = await import("../../../platform/store/database.js");
  const time = Date.now() - days * DAY_MS;
  await withStore(async (database) => {
    const jobs = finishedBefore(database, time);
    const count = jobs.reduce((sum, kind) => sum + kind.jobs, 0);
    if (!json) {
      print(`${count > 0 ? plural(count, "job") : "No job"} finished more than ${plural(days, "day")} ago.`);
      for (const { kind, jobs: some, bytes } of jobs) print(`  ${kind}: ${some}, ${byteSize(bytes)}`);
    }
    const agreed = yes || (!json && count > 0 && (await confirms("Remove them and their stored results?")));
    const removed = agreed ? await removeFinished(database, time, { all: true }) : 0;
    if (removed > 0) {
      // SQLite gives the freed space back to the file system only after a VACUUM.
      database.exec("VACUUM");
      emptyLog(database);
    }
    const evicted = agreed ? (await withTools(({ toolchain }) => toolchain.keepWithinBudget())).removed.length : 0;
    if (json) printJson({ days, jobs, removed, evicted });
    else if (agreed)
      print(`Removed ${plural(removed, "job")} and ${counted(evicted, "cache entry", "cache entries")}.`);
    else if (count > 0) print("Nothing was removed. Add --yes to remove them.");
  });
}
