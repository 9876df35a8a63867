import { availableParallelism } from "node:os";
import pLimit from "p-limit";
import { acquire } from "../support/pace.js";
import { runSandboxed, type SandboxResult } from "./run.js";
import type { SandboxSpec } from "./spec.js";

// One more than the cores, since a short run spends a fifth of its time waiting for the kernel.
const BUSY_SANDBOXES = availableParallelism() + 1;
const WAITING_SANDBOXES = 3;

/** Limits how many sandboxes are busy at once. A program that sleeps or hangs gives its place to the next. */
export class SandboxPool {
  private readonly cores = pLimit(BUSY_SANDBOXES);
  private readonly alive = pLimit(BUSY_SANDBOXES + WAITING_SANDBOXES);

  run(spec: SandboxSpec, signal?: AbortSignal): Promise<SandboxResult> {
    return this.alive(async () => {
      const release = await acquire(this.cores);
      return runSandboxed(spec, { signal, onIdle: release }).finally(release);
    });
  }
}
