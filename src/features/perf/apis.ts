// The APIs that a benchmark's code uses.
import * as z from "zod";
import type { Context } from "../../engine/context.js";
import type { Target } from "../../engine/model.js";
import { withEngine } from "../../engine/run/engine.js";
import type { Benchmark, TouchedApi } from "./benchmark.js";
import { methodOf } from "./measure/cases.js";

const touchedSchema = z.array(
  z.object({ assembly: z.string(), type: z.string(), member: z.string(), measured: z.boolean() }),
);

/** Resolves the API calls without running the code, even if it does not build. `cases` limits it to their methods. */
export function touchedApis(
  benchmark: Benchmark,
  side: Target,
  context: Context,
  cases = benchmark.reported ?? [],
): Promise<TouchedApi[]> {
  return withEngine(context, async (engine) => {
    const { request } = await engine.compilation(benchmark.workload, side);
    const methods = cases.map((name) => methodOf(name).split(".").at(-1));
    return context.toolchain.compiler.ask({ op: "touched", ...request, methods }, touchedSchema);
  });
}
