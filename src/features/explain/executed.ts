// Which methods a program runs. With precompiled code off, the JIT compiles each at its first call, and lists it.
import type { Target } from "../../engine/model.js";
import type { Series } from "../../engine/search/series.js";
import type { RunSandbox } from "../../platform/sandbox/pool.js";
import { MIB } from "../../platform/sandbox/spec.js";

const LIST = "methods.map";
// The runtime writes the list as it goes, so a crash or a hang loses none of it.
const WRAPPER = `timeout -s KILL "$0" "$@"; status=$?; cat /tmp/perf-*.map >/work/${LIST}; exit $status`;
const ENVIRONMENT = {
  DOTNET_PerfMapEnabled: "1",
  DOTNET_ReadyToRun: "0",
  DOTNET_TieredCompilation: "1",
  DOTNET_TC_QuickJitForLoops: "1",
  // Optimised code inlines, which would hide methods.
  DOTNET_TC_CallCountThreshold: "FFFF",
};
const SLOWDOWN = 3;

/** The lines of the runtime's perf map, in the order of the first calls. */
export async function executedMethods({ engine, workload }: Series, target: Target): Promise<string> {
  const { pool, limits } = engine.toolchain;
  let list = "";
  const runner: RunSandbox = async (spec, signal) => {
    const command = ["sh", "-c", WRAPPER, `${(SLOWDOWN * limits.timeMs) / 1000}`, ...spec.command];
    const result = await pool.run(
      {
        ...spec,
        command,
        collect: { paths: [LIST], maxBytes: 32 * MIB },
        limits: { ...spec.limits, timeMs: (SLOWDOWN + 1) * limits.timeMs },
      },
      signal,
    );
    list = result.collected?.get(LIST)?.content.toString() ?? "";
    return { ...result, collected: undefined };
  };
  await engine.run(workload, target, { watch: { env: ENVIRONMENT, runner } });
  return list;
}
