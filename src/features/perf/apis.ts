// The APIs that a benchmark's code uses.
import * as z from "zod";
import type { Benchmark, PerfContext, Side, TouchedApi } from "./benchmark.js";
import { methodOf } from "./measure/cases.js";
import { withWorkshop } from "./workshop.js";

const touchedSchema = z.array(
  z.object({ assembly: z.string(), type: z.string(), member: z.string(), measured: z.boolean() }),
);

/** It runs nothing, and does what it can with code that does not build. `cases` narrows it to their methods. */
export function touchedApis(
  benchmark: Benchmark,
  side: Side,
  context: PerfContext,
  cases = benchmark.reported ?? [],
): Promise<TouchedApi[]> {
  return withWorkshop(context, side, async (engine) => {
    engine.helpers = benchmark.helpers;
    const { request } = await engine.request(benchmark.program, side.runtime);
    const methods = cases.map((name) => methodOf(name).split(".").at(-1));
    return context.toolchain.compiler.ask({ op: "touched", ...request, methods }, touchedSchema);
  });
}
