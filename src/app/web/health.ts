// Whether the bot can do its job: a small program is compiled and run the way that a stranger's would be.
import { setTimeout as sleep } from "node:timers/promises";
import { reproTool } from "../../features/repro/index.js";
import { runTool } from "../../features/tool.js";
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

  constructor(private readonly bot: Bot) {}

  async check(): Promise<{ ok: boolean; runners: number; canary: Canary | null }> {
    const runners = this.bot.runnerPool.runners().length;
    if (runners > 0 && Date.now() - (this.last?.at ?? 0) > FRESH_MS) {
      this.running ??= this.run().finally(() => {
        this.running = undefined;
      });
      await Promise.race([this.running, sleep(PATIENCE_MS, undefined, { ref: false })]);
    }
    return { ok: runners > 0 && this.last?.ok === true, runners, canary: this.last ?? null };
  }

  private async run(): Promise<void> {
    const { runnerPool, toolchain, settings, database, log } = this.bot;
    const asked = Date.now() % 1_000_000;
    const report = { title: "", body: "", code: `System.Console.Write(${asked} * 2);` };
    const [runtime = "10"] = (runnerPool.runners()[0]?.runtimes ?? []).toSorted(compareVersions).slice(-1);
    try {
      database.prepare("SELECT 1 FROM jobs LIMIT 1").get();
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
