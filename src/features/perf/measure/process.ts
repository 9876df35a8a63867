// A benchmark that is built for one side, and the processes that run it there.
import * as z from "zod";
import { PackageUnavailable } from "../../../engine/build/packages.js";
import { errorsOf } from "../../../engine/run/engine.js";
import { APP_FOLDER, type Launch, launch } from "../../../engine/run/launcher.js";
import { CompilerGaveUp } from "../../../platform/compiler/compiler.js";
import { clip, firstLine } from "../../../platform/support/text.js";
import type { Benchmark, PerfContext, Side } from "../benchmark.js";
import { BenchWorkshop, describeErrors } from "../workshop.js";
import { RUNNER, runnerFor } from "./harness.js";

const LEAST_PROCESS_MS = 60_000;

const ENVIRONMENT = {
  // The tiers and their order stay as they are. Only the pause before each is cut, from 100 ms to 10.
  DOTNET_TC_CallCountingDelayMs: "A",
  // Each release has its own way to learn the cache's size, and in the sandbox some then collect 80 times as often.
  DOTNET_GCgen0size: "1000000",
  DOTNET_EnableDiagnostics: "0",
};

/** The benchmark's own fault, as opposed to ours. */
export class BenchmarkFailed extends Error {
  constructor(
    readonly stage: "build" | "run",
    message: string,
  ) {
    super(clip(message, 400));
  }
}

export class BenchmarkProcess {
  private readonly engine: BenchWorkshop;
  private built?: Promise<Launch>;

  constructor(
    private readonly benchmark: Benchmark,
    readonly side: Side,
    private readonly context: PerfContext,
  ) {
    this.engine = new BenchWorkshop(context, side);
    this.engine.helpers = benchmark.helpers;
  }

  build(): Promise<Launch> {
    this.built ??= this.compile().catch((error: unknown) => {
      const expected = error instanceof PackageUnavailable || error instanceof CompilerGaveUp;
      throw expected ? new BenchmarkFailed("build", error.message) : error;
    });
    return this.built;
  }

  /** Starts the runner with `args`, and returns its answer. */
  async ask<T>(args: string[], schema: z.ZodType<T>, more: Pick<Launch, "runner" | "env"> = {}): Promise<T> {
    const app = await this.build();
    const env = { ...app.env, ...more.env };
    const run = await launch(this.context.toolchain, { ...app, ...more, env, args }, this.context.signal);
    const answer = answerIn(run.output);
    const parsed = schema.safeParse(answer);
    if (parsed.success) return parsed.data;
    const thrown = run.exception && `${run.exception.type}: ${run.exception.message}`;
    const ending = run.outcome === "ok" ? "the process ended early" : `the process ended with ${run.outcome}`;
    const said = z.object({ error: z.string() }).safeParse(answer).data?.error;
    throw new BenchmarkFailed("run", firstLine(said ?? thrown ?? run.detail ?? ending));
  }

  close(): Promise<void> {
    return this.engine.close();
  }

  private async compile(): Promise<Launch> {
    const { program, data = {} } = this.benchmark;
    const { runtime } = this.side;
    const { toolchain } = this.context;
    const built = await this.engine.build(program, runtime);
    if (!built.assembly) throw new BenchmarkFailed("build", describeErrors(errorsOf(built)));
    const runner = await runnerFor(toolchain, runtime);
    const files = Object.entries(data).map(([name, text]) => [`${APP_FOLDER}/${name}`, Buffer.from(text, "base64")]);
    const mounts = [...runner.libraries, ...built.graph.libraries];
    return {
      runtime,
      name: RUNNER,
      assembly: runner.assembly,
      libraries: [...new Map(mounts.map((mount) => [mount.target, mount])).values()],
      files: { ...Object.fromEntries(files), [`${APP_FOLDER}/Repro.dll`]: built.assembly },
      aspnet: program.aspnet,
      env: { ...ENVIRONMENT, ...program.env },
      properties: program.properties,
      limits: { timeMs: Math.max(LEAST_PROCESS_MS, toolchain.limits.timeMs) },
    };
  }
}

function answerIn(output: string): unknown {
  try {
    return JSON.parse(firstLine(output.slice(output.lastIndexOf("\x1e") + 1)));
  } catch {
    return undefined;
  }
}

export async function withProcesses<T>(
  benchmark: Benchmark,
  sides: Side[],
  context: PerfContext,
  work: (processes: BenchmarkProcess[]) => Promise<T>,
): Promise<T> {
  const processes = sides.map((side) => new BenchmarkProcess(benchmark, side, context));
  try {
    return await work(processes);
  } finally {
    await Promise.all(processes.map((runner) => runner.close()));
  }
}

/** The failure as a value. Any other error goes on. */
export function orFailure<T>(work: Promise<T>): Promise<T | BenchmarkFailed> {
  return work.catch((error: unknown) => {
    if (error instanceof BenchmarkFailed) return error;
    throw error;
  });
}
