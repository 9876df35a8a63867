// The long-lived compiler. Its process is replaced when it hangs, dies or grows.
import { availableParallelism } from "node:os";
import pLimit from "p-limit";
import * as z from "zod";
import { HostError, HostGone } from "../host/channel.js";
import { ExplainedError } from "../support/errors.js";
import { type CompilerFolders, CompilerProcess } from "./compiler-process.js";
import {
  buildSchema,
  type CompileRequest,
  type Cut,
  cutsSchema,
  type Diagnostic,
  foundSchema,
  type NameMatch,
  type Outline,
  outlineSchema,
  type Value,
  valuesSchema,
} from "./compiler-protocol.js";

export interface CompilerLimits {
  timeMs: number;
  /** Past this, the process finishes what it has and a new one takes over. */
  memoryBytes: number;
  /** After this long with nothing to do, the process ends. */
  idleMs?: number;
}

export const COMPILER_LIMITS: CompilerLimits = { timeMs: 30_000, memoryBytes: 400 * 1024 * 1024 };

const ROOMY_LIMITS: CompilerLimits = { timeMs: 120_000, memoryBytes: 900 * 1024 * 1024, idleMs: 120_000 };

/** The source hung or crashed the compiler. */
export class CompilerGaveUp extends ExplainedError {}

export interface Build {
  assembly?: Buffer;
  docs?: string;
  diagnostics: Diagnostic[];
}

export class Compiler {
  /** How many processes have been started. */
  starts = 0;
  private current?: CompilerProcess;
  private readonly alive = new Set<CompilerProcess>();
  private readonly slots = pLimit(availableParallelism());
  private readonly retries = pLimit(1);
  private closed = false;
  private idle?: NodeJS.Timeout;
  private companion?: Compiler;

  constructor(
    private readonly place: () => Promise<CompilerFolders>,
    private readonly limits: CompilerLimits = COMPILER_LIMITS,
  ) {}

  /** A second compiler, closed with this one, for work that holds a whole framework's source in memory. */
  get roomy(): Compiler {
    if (this.closed) return this;
    this.companion ??= new Compiler(this.place, ROOMY_LIMITS);
    return this.companion;
  }

  async compile(request: CompileRequest): Promise<Build> {
    const { assembly, docs, diagnostics } = await this.ask({ op: "compile", ...request }, buildSchema);
    return {
      assembly: assembly === null ? undefined : Buffer.from(assembly, "base64"),
      docs: docs ?? undefined,
      diagnostics,
    };
  }

  outline(source: string): Promise<Outline> {
    return this.ask({ op: "outline", source }, outlineSchema);
  }

  find(references: string[], names: string[]): Promise<NameMatch[]> {
    return this.ask({ op: "find", references, names }, foundSchema);
  }

  names(references: string[]): Promise<NameMatch[]> {
    return this.ask({ op: "names", references }, foundSchema);
  }

  values(request: CompileRequest): Promise<Value[]> {
    return this.ask({ op: "values", ...request }, valuesSchema);
  }

  cuts(source: string): Promise<Cut[]> {
    return this.ask({ op: "cuts", source }, cutsSchema);
  }

  /** Ends the recording of this process's start-up profile, and returns it. */
  async profile(): Promise<Buffer> {
    return Buffer.from(await this.ask({ op: "profile", folder: "/work" }, z.string()), "base64");
  }

  /** Starts the process ahead of the first request. A failure is left for that request to report. */
  warmUp(): void {
    this.outline("").catch(() => {});
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.idle);
    await Promise.all([this.companion?.close(), ...[...this.alive].map((host) => this.retire(host))]);
  }

  /** Any operation of the host: `request.op` names it. */
  async ask<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    try {
      return await this.slots(() => this.askOnce(request, schema)).catch((error: unknown) => {
        if (!(error instanceof HostGone)) throw error;
        // Another job's source may have been the cause. One at a time, only the guilty request fails again.
        return this.retries(() => this.askOnce(request, schema));
      });
    } catch (error) {
      if (!(error instanceof HostGone || error instanceof HostError)) throw error;
      throw new CompilerGaveUp("compiler-crash", `The compiler failed on this code (${error.message || "it ended"}).`);
    }
  }

  private async askOnce<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    const host = await this.host();
    let timer: NodeJS.Timeout | undefined;
    const hang = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject(new CompilerGaveUp("compiler-hang", `The compiler did not finish in ${this.limits.timeMs / 1000} s.`));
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
      else if (this.limits.idleMs) this.retireWhenIdle(host, this.limits.idleMs);
    }
  }

  private retireWhenIdle(host: CompilerProcess, delayMs: number): void {
    clearTimeout(this.idle);
    this.idle = setTimeout(() => host.channel.pending === 0 && void this.retire(host), delayMs).unref();
  }

  private async host(): Promise<CompilerProcess> {
    const place = await this.place();
    // A successor waits for the process before it to end, so that their memory does not add up.
    if (!this.current) await Promise.all([...this.alive].map((host) => host.ended));
    if (this.closed) throw new Error("The compiler is closed.");
    if (!this.current) {
      this.current = new CompilerProcess(place);
      this.alive.add(this.current);
      this.starts++;
    }
    return this.current;
  }

  private async retire(host: CompilerProcess): Promise<void> {
    if (host === this.current) this.current = undefined;
    await host.stop();
    this.alive.delete(host);
  }
}
