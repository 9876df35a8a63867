// A benchmark that is built for one side, and the processes that run it there.
import * as z from "zod";
import { describeErrors, errorsOf } from "../../../engine/build/compilation.js";
import { compileHelper } from "../../../engine/build/helpers.js";
import { APP_FOLDER, lastOfEachTarget } from "../../../engine/build/packages.js";
import type { Context } from "../../../engine/context.js";
import type { Target } from "../../../engine/model.js";
import { type Engine, isUnbuildable, withEngine } from "../../../engine/run/engine.js";
import { type Launch, launch } from "../../../engine/run/launcher.js";
import { clip, firstLine } from "../../../platform/support/text.js";
import type { Benchmark } from "../benchmark.js";
import { RUNNER } from "./harness.js";

const LEAST_PROCESS_MS = 60_000;

const ENVIRONMENT = {
  // Tiered compilation stays on. Only its delay before each tier is cut, from 100 ms to 10.
  DOTNET_TC_CallCountingDelayMs: "A",
  // Fixes the gen 0 size. Releases derive it from the CPU cache differently, and some would collect 80 times as often.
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
  private built?: Promise<Launch>;

  constructor(
    private readonly benchmark: Benchmark,
    readonly side: Target,
    private readonly engine: Engine,
  ) {}

  build(): Promise<Launch> {
    this.built ??= this.compile().catch((error: unknown) => {
      throw isUnbuildable(error) ? new BenchmarkFailed("build", error.message) : error;
    });
    return this.built;
  }

  /** Starts the runner with `args`, and returns its answer. */
  async ask<T>(args: string[], schema: z.ZodType<T>, more: Pick<Launch, "runner" | "env"> = {}): Promise<T> {
    const app = await this.build();
    const env = { ...app.env, ...more.env };
    const run = await launch(this.engine.toolchain, { ...app, ...more, env, args }, this.engine.context.signal);
    const answer = answerIn(run.output);
    const parsed = schema.safeParse(answer);
    if (parsed.success) return parsed.data;
    const thrown = run.exception && `${run.exception.type}: ${run.exception.message}`;
    const ending = run.outcome === "ok" ? "the process ended early" : `the process ended with ${run.outcome}`;
    const said = z.object({ error: z.string() }).safeParse(answer).data?.error;
    throw new BenchmarkFailed("run", firstLine(said ?? thrown ?? run.detail ?? ending));
  }

  private async compile(): Promise<Launch> {
    const { workload, data = {} } = this.benchmark;
    const { runtime } = this.side;
    const { toolchain } = this.engine;
    const built = await this.engine.build(workload, this.side);
    if (!built.assembly) throw new BenchmarkFailed("build", describeErrors(errorsOf(built)));
    const runner = await compileHelper(toolchain, runtime, RUNNER);
    const files = Object.entries(data).map(([name, text]) => [`${APP_FOLDER}/${name}`, Buffer.from(text, "base64")]);

    return {
      runtime,
      name: RUNNER.name,
      assembly: runner.assembly,
      libraries: lastOfEachTarget([...runner.libraries, ...built.graph.libraries]),
      files: { ...Object.fromEntries(files), [`${APP_FOLDER}/Repro.dll`]: built.assembly },
      aspnet: workload.aspnet,
      env: { ...ENVIRONMENT, ...workload.env },
      properties: workload.properties,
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

export function withProcesses<T>(
  benchmark: Benchmark,
  sides: Target[],
  context: Context,
  work: (processes: BenchmarkProcess[]) => Promise<T>,
): Promise<T> {
  return withEngine(context, (engine) => work(sides.map((side) => new BenchmarkProcess(benchmark, side, engine))));
}

/** Returns a `BenchmarkFailed` instead of throwing it. Any other error is still thrown. */
export function orFailure<T>(work: Promise<T>): Promise<T | BenchmarkFailed> {
  return work.catch((error: unknown) => {
    if (error instanceof BenchmarkFailed) return error;
    throw error;
  });
}
