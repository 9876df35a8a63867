// How often the verdict is right where the truth is known. Every second run has a busy process beside it.
import { spawn } from "node:child_process";
import { stageLibrary } from "../../dist/engine/build/built-library.js";
import { compare } from "../../dist/features/perf/compare.js";
import { prepareBenchmark } from "../../dist/features/perf/prepare.js";
import { PLAIN_COMPILATION } from "../../dist/platform/compiler/compiler-protocol.js";
import { frameworkAssets } from "../../dist/platform/runtimes/reference-packs.js";

const RELEASE = "10";
const BENCHMARK = "public class Trial { [Benchmark] public long Run() => Work.Run(); }";

/** Unlike in what makes them noisy: allocation, branches, the cache, and nothing at all. */
const WORKLOADS = {
  sorting: "numbers.Take(300).OrderBy(n => n).ToArray()[round]",
  formatting: 'string.Join(",", numbers.Take(200)).Length',
  lookups: "numbers.Count(n => squares.ContainsKey(n + round))",
  hashing: "numbers.Aggregate(17L, (hash, n) => (hash ^ n) * 16777619)",
};

/** Five rounds in place of four are 25% more of the same work. */
function librarySource(workload, rounds) {
  return `using System.Collections.Generic;
using System.Linq;

public static class Work
{
    static readonly int[] numbers = Enumerable.Range(0, 2000).Select(n => n * 7919 % 10007).ToArray();
    static readonly Dictionary<int, int> squares = numbers.ToDictionary(n => n, n => n * n);
    static int rounds = ${rounds};

    public static long Run()
    {
        long sum = 0;
        for (int round = 0; round < rounds; round++) sum += ${WORKLOADS[workload]};
        return sum;
    }
}`;
}

async function sideOf(workload, rounds, { toolchain }) {
  const [runtime] = await toolchain.catalogue.resolve([RELEASE], console.error);
  const { references } = await frameworkAssets(toolchain.packages, runtime, false);
  const sources = { "Work.cs": librarySource(workload, rounds) };
  const built = await toolchain.compiler.compile({
    ...PLAIN_COMPILATION,
    name: "Trials",
    library: true,
    sources,
    references,
  });
  if (!built.assembly) throw new Error(JSON.stringify(built.diagnostics));
  return {
    label: `${rounds} rounds`,
    runtime,
    library: await stageLibrary(toolchain, [["Trials.dll", built.assembly]]),
  };
}

async function trials(count, rounds, context) {
  const names = Object.keys(WORKLOADS);
  const results = [];
  for (let run = 0; run < count; run++) {
    const [workload, busy] = [names[Math.floor(run / 2) % names.length], run % 2 === 1];
    const sides = [await sideOf(workload, 4, context), await sideOf(workload, rounds, context)];
    const { benchmark, reason } = await prepareBenchmark({ title: "", body: "", code: BENCHMARK }, sides[0], context);
    if (!benchmark) throw new Error(reason);
    // It ends by itself if this process is killed.
    const spin = `while (process.ppid === ${process.pid}) new Array(1e6).fill(0.5);`;
    const neighbour = busy ? spawn(process.execPath, ["-e", spin], { stdio: "ignore" }) : undefined;
    const startedAt = performance.now();
    const [comparison] = await compare(benchmark, sides, context).finally(() => neighbour?.kill());
    const [result] = comparison.benchmarks;
    if (!result) throw new Error(comparison.reason);
    const seconds = (performance.now() - startedAt) / 1000;
    const [ratio, low, high] = [result.ratio, result.low, result.high].map((value) => value.toFixed(2));
    console.log(
      `  ${workload}, ${busy ? "busy" : "quiet"}: ${result.verdict} by ${result.decidedBy}, ${ratio} (${low} to ${high}),`,
      `${result.processes} processes a side, ${seconds.toFixed(0)} s`,
    );
    results.push(result);
  }
  return results;
}

function tally(results) {
  return ["regression", "improvement", "same", "inconclusive"]
    .map((word) => `${results.filter(({ verdict }) => verdict === word).length} ${word}`)
    .join(", ");
}

export async function sameRuntime(count, context) {
  const results = await trials(count, 4, context);
  console.log(`The same code and runtime on both sides, ${count} runs: ${tally(results)}. Target: no regression.`);
  return results.every(({ verdict }) => verdict !== "regression");
}

export async function plantedSlowdown(count, context) {
  const results = await trials(count, 5, context);
  // More rounds also allocate more, and that alone must not count.
  const confirmed = results.filter(({ verdict, decidedBy }) => verdict === "regression" && decidedBy === "time").length;
  console.log(`A planted 25% slowdown is confirmed by its time in ${confirmed} of ${count} runs. Target: 9 of 10.`);
  return confirmed >= 0.9 * count;
}
