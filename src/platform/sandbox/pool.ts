import { availableParallelism } from "node:os";
import pLimit from "p-limit";
import { acquire, unlessAborted } from "../support/pace.js";
import { runSandboxed, type SandboxResult } from "./run.js";
import { Spares } from "./spares.js";
import type { SandboxSpec } from "./spec.js";

// One more than the cores, since a short run spends a fifth of its time waiting for the kernel.
const BUSY_SANDBOXES = availableParallelism() + 1;
const WAITING_SANDBOXES = 3;

export type RunSandbox = (spec: SandboxSpec, signal?: AbortSignal) => Promise<SandboxResult>;

/** Limits how many sandboxes are busy at once. A program that sleeps or hangs gives its place to the next. */
export class SandboxPool {
  private readonly cores = pLimit(BUSY_SANDBOXES);
  private readonly alive = pLimit(BUSY_SANDBOXES + WAITING_SANDBOXES);
  private readonly underway = new Set<Promise<unknown>>();
  /** Settles when all the work that asked to be alone has ended. */
  private turn: Promise<unknown> = Promise.resolve();

  readonly spares = new Spares();

  run(spec: SandboxSpec, signal?: AbortSignal): Promise<SandboxResult> {
    return this.beside(() => this.start(spec, signal), signal);
  }

  /** For work that may go on beside sandboxes, but not while a measurement has the machine to itself. */
  beside<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const result = unlessAborted(this.turn, signal).then(work);
    const forget = (): boolean => this.underway.delete(result);
    this.underway.add(result);
    result.then(forget, forget);
    return result;
  }

  /**
   * Calls `work` once the earlier sandboxes have ended, and keeps later ones waiting until it has.
   * It must start its own through the function that it is handed: `run` would wait for it for ever.
   */
  alone<T>(work: (run: RunSandbox) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const earlier = Promise.allSettled([this.turn, ...this.underway]);
    const result = unlessAborted(earlier, signal).then(() => work((spec, own = signal) => this.start(spec, own)));
    this.turn = Promise.allSettled([earlier, result]).then(() => {});
    return result;
  }

  private start(spec: SandboxSpec, signal?: AbortSignal): Promise<SandboxResult> {
    return this.alive(async () => {
      const release = await acquire(this.cores);
      return runSandboxed(spec, { signal, onIdle: release, spares: this.spares }).finally(release);
    });
  }
}
