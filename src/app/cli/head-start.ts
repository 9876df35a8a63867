// The compiler takes longer to start than the rest of the CLI takes to load, so the two are done side by side.
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { hostFolder } from "../../platform/host/host-build.js";
import { ExplainedError } from "../../platform/support/errors.js";
import { readSettings, type Settings } from "../../platform/support/settings.js";
import type { ToolchainOptions } from "../../platform/toolchain.js";
import { Toolchain } from "../../platform/toolchain.js";
import { progress } from "./terminal.js";

// Loading modules blocks the event loop, which the start needs a few turns of.
const TIME_TO_SPAWN_MS = 10;
let early: Toolchain | undefined;

/** Starts the compiler that later toolchains of this process use. The caller closes it. */
export async function takeHeadStart(options: Partial<ToolchainOptions> = {}): Promise<Toolchain | undefined> {
  try {
    early = new Toolchain({ ...readSettings(), progress, ...options });
  } catch (error) {
    // The command meets it again, and reports it.
    if (error instanceof ExplainedError) return undefined;
    throw error;
  }
  if (existsSync(hostFolder(early.home, early.sdk))) {
    early.compiler.warmUp();
    await sleep(TIME_TO_SPAWN_MS);
  }
  return early;
}

/** For the caller to close. */
export function toolchainFor(settings: Settings, local: boolean): Toolchain {
  return new Toolchain({ ...settings, progress, local, lender: early });
}
