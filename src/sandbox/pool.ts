import { availableParallelism } from "node:os";
import pLimit from "p-limit";
import { runSandboxed, type SandboxResult } from "./run.js";
import type { SandboxSpec } from "./spec.js";

const WAITING_SANDBOXES = 4;

/** Runs one busy sandbox for each core. A program that sleeps or hangs gives its core to the next. */
export class SandboxPool {
  private readonly cores = pLimit(availableParallelism());
  private readonly alive = pLimit(availableParallelism() + WAITING_SANDBOXES);

  run(spec: SandboxSpec, signal?: AbortSignal): Promise<SandboxResult> {
    return this.alive(async () => {
      const release = await new Promise<() => void>((granted) => this.cores(() => new Promise<void>(granted)));
      return runSandboxed(spec, { signal, onIdle: release }).finally(release);
    });
  }
}
