import * as z from "zod";
import { HostError, HostGone } from "../host/channel.js";
import type { ResidentLimits } from "../host/resident.js";
import { HostHung, Resident } from "../host/resident.js";
import { ExplainedError } from "../support/errors.js";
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

export const COMPILER_LIMITS: ResidentLimits = { timeMs: 30_000, memoryBytes: 400 * 1024 * 1024 };

const ROOMY_LIMITS: ResidentLimits = { timeMs: 120_000, memoryBytes: 900 * 1024 * 1024, idleMs: 120_000 };

/** The source hung or crashed the compiler. */
export class CompilerGaveUp extends ExplainedError {}

export interface Build {
  assembly?: Buffer;
  docs?: string;
  diagnostics: Diagnostic[];
}

export class Compiler extends Resident {
  private companion?: Compiler;

  /** A second compiler, closed with this one, for work that holds a whole framework's source in memory. */
  get roomy(): Compiler {
    if (this.closed) return this;
    this.companion ??= new Compiler(this.spec, ROOMY_LIMITS);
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

  override async close(): Promise<void> {
    await Promise.all([super.close(), this.companion?.close()]);
  }

  /** Any operation of the host: `request.op` names it. */
  override async ask<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    try {
      return await super.ask(request, schema);
    } catch (error) {
      if (error instanceof HostHung)
        throw new CompilerGaveUp("compiler-hang", `The compiler did not finish in ${this.limits.timeMs / 1000} s.`);
      if (!(error instanceof HostGone || error instanceof HostError)) throw error;
      throw new CompilerGaveUp("compiler-crash", `The compiler failed on this code (${error.message || "it ended"}).`);
    }
  }
}
