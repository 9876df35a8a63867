// Sandboxes that are set up between jobs and wait for their program. Each is used once, like any other.
import { existsSync, statSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { Sandbox } from "./sandbox.js";
import type { SandboxSpec } from "./spec.js";

/** Enough for the runs of a usual report. With fewer, each run would push out a spare that a later one needs. */
const MAX_SPARES = 20;

interface Spare {
  /** Without the program's file. */
  spec: SandboxSpec;
  ready?: { sandbox: Sandbox; mounted: string };
}

export class Spares {
  /** The kinds of sandbox that were used last, oldest first. */
  private recent: Spare[] = [];
  private idle?: NodeJS.Timeout;

  /** How many are ready. */
  get size(): number {
    return this.recent.filter(({ ready }) => ready).length;
  }

  /** A spare that now runs this program, where one fits. Either way, `prepare` makes one like it. */
  take(wanted: SandboxSpec): Sandbox | undefined {
    const { [wanted.program ?? ""]: program, ...files } = wanted.files ?? {};
    if (program === undefined || wanted.work) return undefined;
    const spec = { ...wanted, files };
    const at = this.recent.findIndex((spare) => isDeepStrictEqual(spare.spec, spec));
    const [{ ready } = { ready: undefined }] = at < 0 ? [] : this.recent.splice(at, 1);
    if (this.recent.push({ spec }) > MAX_SPARES) this.recent.shift()?.ready?.sandbox.stop();
    // A folder that was evicted and made again is not the one that the spare has mounted.
    if (ready?.mounted === mountedFiles(spec) && ready.sandbox.supply(program)) return ready.sandbox;
    ready?.sandbox.stop();
    return undefined;
  }

  /** Sets up the next one that is missing. False when all are ready. They are ended after `idleMs`. */
  prepareNext(idleMs: number): boolean {
    clearTimeout(this.idle);
    this.idle = setTimeout(() => void this.clear(), idleMs).unref();
    // A build of a branch is mounted from a folder that goes when its job ends.
    this.recent = this.recent.filter(
      ({ ready, spec: { mounts = [] } }) => ready || mounts.every(({ source }) => existsSync(source)),
    );
    const spare = this.recent.find(({ ready }) => !ready);
    if (!spare) return false;
    spare.ready = { mounted: mountedFiles(spare.spec), sandbox: new Sandbox(spare.spec) };
    spare.ready.sandbox.ended.catch(() => {});
    return true;
  }

  async clear(): Promise<void> {
    clearTimeout(this.idle);
    const sandboxes = this.recent.splice(0).flatMap(({ ready }) => ready?.sandbox ?? []);
    for (const sandbox of sandboxes) sandbox.stop();
    await Promise.allSettled(sandboxes.map(({ ended }) => ended));
  }
}

function mountedFiles({ mounts = [] }: SandboxSpec): string {
  return mounts.map(({ source }) => statSync(source, { throwIfNoEntry: false })?.ino).join();
}
