import { once } from "node:events";
import path from "node:path";
import type { Command } from "commander";
import { DAY_MS, evict } from "../../../platform/cache/evict.js";
import { isHeld } from "../../../platform/cache/holds.js";
import { InputError } from "../../../platform/support/errors.js";
import { readSettings } from "../../../platform/support/settings.js";
import { Toolchain } from "../../../platform/toolchain.js";

const SECRETS = ["PRIVATE_KEY", "PRIVATE_KEY_PATH", "WEBHOOK_SECRET"];
const UPKEEP_MS = 3_600_000;

export function register(program: Command): void {
  program.command("runner").description("Do sandbox work for the `serve` that has the same REDIS_URL").action(runner);
}

async function runner(): Promise<void> {
  const settings = readSettings();
  if (!settings.redisUrl)
    throw new InputError("no-redis", "REDIS_URL is not set.", "Without it, `reprobot serve` does all the work itself.");
  const held = SECRETS.find((name) => process.env[name]);
  if (held)
    throw new InputError(
      "has-key",
      `${held} is set, and a runner must hold no key: it runs strangers' code.`,
      "Unset it.",
    );
  const [{ pino }, { RunnerProcess }] = await Promise.all([import("pino"), import("../../../jobs/runners/runner.js")]);
  const log = pino({ level: process.env.LOG_LEVEL || "info" });
  const progress = (line: string): void => log.info(line);
  const toolchain = new Toolchain({ ...settings, progress, longLived: true });
  function upkeep(): void {
    toolchain.catalogue
      .installDefaults(progress)
      .catch((err: unknown) => log.warn({ err }, "No runtime was installed"));
    const stays = (entry: string): boolean => isHeld(settings.home, entry);
    evict(path.join(settings.home, "copies"), { maxAgeMs: settings.keepDays * DAY_MS, stays })
      .then(() => toolchain.keepWithinBudget())
      .catch((err: unknown) => log.warn({ err }, "The caches were not trimmed"));
  }
  await toolchain.catalogue.defaults(progress);
  setInterval(upkeep, UPKEEP_MS).unref();
  const work = new RunnerProcess(settings.redisUrl, settings, toolchain, log);
  log.info("Waiting for work");
  await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  await work.stop();
  await toolchain.close();
  // BullMQ may still be waiting for a Redis that is away.
  process.exit(0);
}
