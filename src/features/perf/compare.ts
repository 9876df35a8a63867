// Compares a benchmark on two or more sides.

import type { Context } from "../../engine/context.js";
import type { Target } from "../../engine/model.js";
import { clip } from "../../platform/support/text.js";
import type { Benchmark } from "./benchmark.js";
import type { CaseFailure, CaseResult, Comparison } from "./evidence.js";
import { chooseCases, listCases } from "./measure/cases.js";
import { judgeAgainst, judgeTimes } from "./measure/judge.js";
import { BenchmarkFailed, type BenchmarkProcess, orFailure, withProcesses } from "./measure/process.js";
import { measureCase } from "./measure/rounds.js";
import { MAX_CASES, TIME_MS } from "./options.js";
import { conclude } from "./verdict.js";

export interface CompareOptions {
  /** Names from an earlier comparison's `benchmarks`. Only these are measured, which is quicker. */
  cases?: string[];
  /** Ends as soon as it is clear on which side of this ratio of times the truth lies: `regression` above it, else `same`. */
  threshold?: number;
  maxCases?: number;
  /** After this long, the current case is judged on the samples so far, and no other case is started. */
  timeMs?: number;
}

/** Each side after the first is compared with the first, so there is one result fewer than sides. */
export function compare(
  benchmark: Benchmark,
  sides: Target[],
  context: Context,
  options: CompareOptions = {},
): Promise<Comparison[]> {
  return withProcesses(benchmark, sides, context, async ([base, ...others]) => {
    if (!base || others.length === 0) throw new Error("A comparison takes two or more sides.");
    const tallies = new Map(
      others.map((runner) => [runner, { results: [] as CaseResult[], failures: [] as CaseFailure[] }]),
    );
    function fail(
      processes: BenchmarkProcess[],
      failed: BenchmarkProcess,
      { stage, message }: BenchmarkFailed,
      name?: string,
    ): void {
      const side = failed === base ? "base" : "new";
      for (const runner of processes)
        tallies.get(runner)?.failures.push({ side, stage, message, ...(name && { name }) });
    }

    for (const runner of [base, ...others]) {
      const built = await orFailure(runner.build());
      if (built instanceof BenchmarkFailed) fail(runner === base ? others : [runner], runner, built);
    }
    const fit = others.filter((runner) => tallies.get(runner)?.failures.length === 0);
    const found = fit.length === 0 ? [] : (options.cases ?? (await orFailure(casesOf(base, benchmark))));
    if (found instanceof BenchmarkFailed) fail(fit, base, found);
    const names = found instanceof BenchmarkFailed ? [] : found;

    const end = performance.now() + (options.timeMs ?? TIME_MS);
    const planned = names.slice(0, options.maxCases ?? MAX_CASES);
    const judge = options.threshold === undefined ? judgeTimes : judgeAgainst(options.threshold);
    let begun = 0;
    for (const name of planned) {
      const now = performance.now();
      if (begun > 0 && now > end) break;
      // A case that stays unclear may take twice its share of the time that is left.
      const deadline = Math.min(end, now + (2 * (end - now)) / (planned.length - begun));
      begun++;
      context.progress(`Measuring ${clip(name, 80)}${planned.length > 1 ? ` (${begun} of ${planned.length})` : ""}`);
      const rules = { judge, deadline, allocations: options.threshold === undefined };
      for (const [runner, ending] of await measureCase(name, base, fit, rules, context)) {
        if ("failure" in ending) fail([runner], ending.failed, ending.failure, name);
        else tallies.get(runner)?.results.push(ending);
      }
    }
    return [...tallies].map(([runner, { results, failures }]) =>
      conclude({
        base: base.side.label,
        new: runner.side.label,
        benchmarks: results,
        failures,
        unmeasured: names.length - begun,
      }),
    );
  });
}

async function casesOf(runner: BenchmarkProcess, benchmark: Benchmark): Promise<string[]> {
  const all = await listCases(runner);
  const chosen = chooseCases(all, benchmark);
  if (chosen.length > 0) return chosen;
  const some = `no case matches the filter; the first is ${all[0]}`;
  throw new BenchmarkFailed("run", all.length > 0 ? some : "BenchmarkDotNet finds no case in it");
}
