// Keeps a process of ours loaded between requests. It is replaced when it hangs, dies or grows, and ends when idle.
import { availableParallelism } from "node:os";
import pLimit from "p-limit";
import type * as z from "zod";
import type { SandboxSpec } from "../sandbox/spec.js";
import { HostGone } from "./channel.js";
import { HostProcess } from "./host-process.js";

export interface ResidentLimits {
  /** For one request. */
  timeMs: number;
  /** Past this, the process finishes what it has and a new one takes over. */
  memoryBytes: number;
  /** After this long with nothing to do, the process ends. */
  idleMs?: number;
}

/** The host did not answer in time. */
export class HostHung extends Error {}

export class Resident {
  /** How many processes have been started. */
  starts = 0;
  protected closed = false;
  private current?: HostProcess;
  private readonly alive = new Set<HostProcess>();
  private readonly slots = pLimit(availableParallelism());
  private readonly retries = pLimit(1);
  private idle?: NodeJS.Timeout;

  constructor(
    protected readonly spec: () => Promise<SandboxSpec>,
    protected readonly limits: ResidentLimits,
  ) {}

  ask<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    return this.slots(() => this.askOnce(request, schema)).catch((error: unknown) => {
      if (!(error instanceof HostGone)) throw error;
      // Another job's request may have been the cause. One at a time, only the guilty request fails again.
      return this.retries(() => this.askOnce(request, schema));
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.idle);
    await Promise.all([...this.alive].map((host) => this.retire(host)));
  }

  private async askOnce<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    const host = await this.host();
    let timer: NodeJS.Timeout | undefined;
    const hang = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject(new HostHung(`it did not finish in ${this.limits.timeMs / 1000} s`));
        void this.retire(host);
      }, this.limits.timeMs);
    });
    try {
      return await Promise.race([host.channel.ask(request, schema), hang]);
    } finally {
      clearTimeout(timer);
      const spent = host.channel.failed || host.memoryBytes > this.limits.memoryBytes;
      if (spent && host === this.current) this.current = undefined;
      if (host !== this.current && host.channel.pending === 0) void this.retire(host);
      else if (this.limits.idleMs && !this.closed) this.retireWhenIdle(host, this.limits.idleMs);
    }
  }

  private retireWhenIdle(host: HostProcess, delayMs: number): void {
    clearTimeout(this.idle);
    this.idle = setTimeout(() => host.channel.pending === 0 && void this.retire(host), delayMs).unref();
  }

  private async host(): Promise<HostProcess> {
    if (this.current) return this.current;
    const spec = await this.spec();
    // A successor waits for the process before it to end, so that their memory does not add up.
    if (!this.current) await Promise.all([...this.alive].map((host) => host.ended));
    if (this.closed) throw new Error("The toolchain is closed.");
    if (!this.current) {
      this.current = new HostProcess(spec);
      this.alive.add(this.current);
      this.starts++;
    }
    return this.current;
  }

  private async retire(host: HostProcess): Promise<void> {
    if (host === this.current) this.current = undefined;
    await host.stop();
    this.alive.delete(host);
  }
}
