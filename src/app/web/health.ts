// Whether the bot can do its job: it can store one, its queue moves, and a small program builds and runs as a stranger's would.
import { setTimeout as sleep } from "node:timers/promises";
import { reproTool } from "../../features/repro/index.js";
import { runTool } from "../../features/tool.js";
import { freeBytes, LEAST_FREE_BYTES } from "../../platform/cache/disk-budget.js";
import { silent } from "../../platform/support/progress.js";
import { compareVersions } from "../../platform/support/versions.js";
import type { Bot } from "../github/bot.js";

// Anyone may ask, so an answer is kept this long.
const FRESH_MS = 15_000;
// A benchmark may hold every runner. The last answer then stands.
const PATIENCE_MS = 8000;
const ABOVE_COMMANDS = 100;

export interface Canary {
  ok: boolean;
  at: number;
  runtime?: string;
}

export class Health {
  last?: Canary;
  private running?: Promise<void>;
  private storedAt = 0;

  constructor(private readonly bot: Bot) {}

  async check(): Promise<{ ok: boolean; runners: number; canary: Canary | null; problems: string[] }> {
    const runners = this.bot.runnerPool.runners().length;
    if (runners > 0 && Date.now() - (this.last?.at ?? 0) > FRESH_MS) {
      this.running ??= this.bot.toolchain
        .doWork(undefined, () => this.run())
        .finally(() => {
          this.running = undefined;
        });
      await Promise.race([this.running, sleep(PATIENCE_MS, undefined, { ref: false })]);
    }
    const { settings, queue } = this.bot;
    const problems = [
      runners === 0 ? "No runner is connected." : this.last?.ok !== true && "The test program does not run.",
      !this.canStore() && "The store cannot be written.",
      freeBytes(settings.home) < LEAST_FREE_BYTES && "The disk is nearly full.",
      ...queue.stuckPools().map((pool) => `The ${pool} jobs do not move.`),
    ].filter((problem) => problem !== false);
    return { ok: problems.length === 0, runners, canary: this.last ?? null, problems };
  }

  /** A write waits for the disk, so one that worked is believed for a second. */
  private canStore(): boolean {
    try {
      if (Date.now() - this.storedAt < 1000) return true;
      this.bot.jobs.probe();
      this.storedAt = Date.now();
      return true;
    } catch (err) {
      this.bot.log.error({ err }, "The store cannot be written");
      return false;
    }
  }

  private async run(): Promise<void> {
    const { runnerPool, toolchain, settings, log } = this.bot;
    const asked = Date.now() % 1_000_000;
    const report = { title: "", body: "", code: `System.Console.Write(${asked} * 2);` };
    const [runtime = "10"] = (runnerPool.runners()[0]?.runtimes ?? []).toSorted(compareVersions).slice(-1);
    try {
      const { runs, reason } = await runTool(
        reproTool,
        report,
        { runtimes: [runtime] },
        {
          ...{ toolchain, settings, allowedPackages: [], progress: silent },

          dispatch: runnerPool.dispatchFor({ job: 0, priority: ABOVE_COMMANDS }),
        },
      );
      if (runs[0]?.output !== `${asked * 2}`) throw new Error(runs[0]?.detail ?? reason);
      this.last = { ok: true, at: Date.now(), runtime };
    } catch (err) {
      log.error({ err }, "The canary failed");
      this.last = { ok: false, at: Date.now(), runtime };
    }
  }
}
