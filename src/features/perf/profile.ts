// Points at why a case changed: where its time goes on each side, and which of the methods that it runs differ.
import { structuredPatch } from "diff";
import * as z from "zod";
import type { Context } from "../../engine/context.js";
import type { Target } from "../../engine/model.js";
import { clip, unique } from "../../platform/support/text.js";
import type { Benchmark } from "./benchmark.js";
import type { CaseResult, Explanation } from "./evidence.js";
import { BenchmarkFailed, orFailure, withProcesses } from "./measure/process.js";
import { sum } from "./measure/statistics.js";

const MAX_METHODS = 6;
const MAX_DIFFS = 3;
/** A case that sleeps gives few samples, and they say nothing of where its time goes. */
const FEWEST_SAMPLES = 50;
/** The least share of the slower side's time worth showing. Less is within the error of a second of sampling. */
const LEAST_SHARE = 0.04;

const placeSchema = z.object({
  /** A method, or a native library where `assembly` is empty. */
  name: z.string(),
  assembly: z.string(),
  samples: z.number().min(0),
  /** For a method that is in no sample: the method that calls it, and may have inlined it. */
  caller: z.string().nullable(),
  il: z.string(),
});
/** Sampled methods come first. The others follow in the order of their call distance from those. */
export type Profile = z.infer<typeof placeSchema>[];

/** Profiles the case on both sides. Undefined if either cannot be profiled. */
export function profileBothSides(
  benchmark: Benchmark,
  sides: [Target, Target],
  result: CaseResult,
  context: Context,
): Promise<Explanation | undefined> {
  context.progress("Profiling both sides");
  return withProcesses(benchmark, sides, context, async (processes) => {
    const schema = z.object({ profile: z.array(placeSchema) });
    const [before, after] = await Promise.all(
      processes.map((runner) => orFailure(runner.ask(["profile", result.name], schema))),
    );
    if (!before || !after || before instanceof BenchmarkFailed || after instanceof BenchmarkFailed) return undefined;
    return contrast(result, before.profile, after.profile);
  });
}

export function contrast(result: CaseResult, before: Profile, after: Profile): Explanation {
  const [baseTime, newTime] = [timer(before, result.base.nanoseconds), timer(after, result.new.nanoseconds)];
  const change = (name: string | null): number => Math.abs(newTime(name) - baseTime(name));
  const least = LEAST_SHARE * Math.max(result.base.nanoseconds, result.new.nanoseconds);
  const [slower, faster] = result.ratio >= 1 ? [after, before] : [before, after];
  const methods = unique([...slower, ...faster].map(({ name }) => name))
    .filter((name) => Math.max(baseTime(name), newTime(name)) >= least)
    .sort((a, b) => change(b) - change(a))
    .slice(0, MAX_METHODS)
    .map((name) => ({ method: clip(name, 200), base: baseTime(name), new: newTime(name) }));

  const ilOf = (profile: Profile, name: string): string => profile.find((place) => place.name === name)?.il ?? "";
  const changed = slower.flatMap(({ name, assembly, caller }) => {
    const [old, now] = [ilOf(before, name), ilOf(after, name)];
    // The benchmark's own source is the same on both sides.
    if (assembly === "Repro" || !old || !now || old === now) return [];
    return [{ method: clip(name, 200), old, now, weight: Math.max(change(name), change(caller) / 2) }];
  });
  // A changed method that takes little time itself may still be the cause, if it now calls other methods.
  const turn = changed.find(({ old, now, weight }) => weight < least && callsOf(old) !== callsOf(now));
  const diffs = changed
    .filter((one) => one.weight >= least || one === turn || changed.length <= MAX_DIFFS)
    .sort((a, b) => b.weight - a.weight)
    .slice(0, MAX_DIFFS)
    .map(({ method, old, now }) => ({ method, kind: "il" as const, diff: lineDiff(old, now) }));
  return { name: result.name, methods, diffs };
}

/** Divides the time of one call among the methods, in proportion to their samples. */
function timer(profile: Profile, nanoseconds: number): (name: string | null) => number {
  const all = sum(profile.map(({ samples }) => samples));
  return (name) =>
    all < FEWEST_SAMPLES
      ? 0
      : (nanoseconds * sum(profile.map((place) => (place.name === name ? place.samples : 0)))) / all;
}

function callsOf(il: string): string {
  const calls = il
    .split("\n")
    .filter((line) => /^(call|newobj|newarr|box)/.test(line) && !/Throw|Exception/.test(line));
  return unique(calls).sort().join();
}

function lineDiff(before: string, after: string): string {
  const { hunks } = structuredPatch("", "", `${before}\n`, `${after}\n`, "", "", { context: 2 });
  return clip(hunks.map(({ lines }) => lines.join("\n")).join("\n@@\n"), 3000);
}
