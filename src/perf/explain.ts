// Points at why a case changed: where its time goes on each side, and which of the methods that it reaches differ.
import { structuredPatch } from "diff";
import * as z from "zod";
import { clip } from "../support/text.js";
import type { Benchmark, PerfContext, Side } from "./benchmark.js";
import type { Explanation, Result } from "./evidence.js";
import { BenchmarkFailed, orFailure, type Rig, withRigs } from "./measure/rig.js";

const MOST_METHODS = 6;
const MOST_DIFFS = 3;
/** Of the slower side's time. Less than this is within what half a second of sampling gets wrong. */
const LEAST_SHARE = 0.03;

const share = z.number().min(0).max(1);
const methodSchema = z.object({
  name: z.string(),
  assembly: z.string(),
  /** The shares of the samples in the method itself, and in it or below it. */
  own: share,
  total: share,
  /** For one that no sample met: the sampled method that reaches it. */
  caller: z.string().nullable(),
  il: z.string(),
});
export type ProfiledMethod = z.infer<typeof methodSchema>;

/** Undefined where a side cannot be profiled. */
export function explain(
  benchmark: Benchmark,
  sides: [Side, Side],
  result: Result,
  context: PerfContext,
): Promise<Explanation | undefined> {
  context.progress("Profiling both sides");
  return withRigs(benchmark, sides, context, async (rigs) => {
    const [before, after] = await Promise.all(rigs.map((rig) => orFailure(profile(rig, result.name))));
    if (!before || !after || before instanceof BenchmarkFailed || after instanceof BenchmarkFailed) return undefined;
    return contrast(result, before, after);
  });
}

async function profile(rig: Rig, name: string): Promise<ProfiledMethod[]> {
  const env = { DOTNET_EnableDiagnostics: "1" };
  return (await rig.ask(["profile", name], z.object({ profile: z.array(methodSchema) }), { env })).profile;
}

export function contrast(result: Result, before: ProfiledMethod[], after: ProfiledMethod[]): Explanation {
  const [old, now] = [before, after].map((methods) => new Map(methods.toReversed().map((one) => [one.name, one])));
  const timesOf = (name: string | null, part: "own" | "total"): { base: number; new: number } => ({
    base: (old?.get(name ?? "")?.[part] ?? 0) * result.base.nanoseconds,
    new: (now?.get(name ?? "")?.[part] ?? 0) * result.new.nanoseconds,
  });
  // A change in the direction of the verdict is positive.
  const gain = (times: { base: number; new: number }): number =>
    (times.new - times.base) * (result.ratio >= 1 ? 1 : -1);
  const least = LEAST_SHARE * Math.max(result.base.nanoseconds, result.new.nanoseconds);
  const names = [...new Set([...after, ...before].map(({ name }) => name))];
  const methods = names
    .map((name) => ({ method: clip(name, 200), ...timesOf(name, "own") }))
    .filter((times) => Math.max(times.base, times.new) >= least)
    .sort((a, b) => Math.abs(gain(b)) - Math.abs(gain(a)));

  // Where the cause is a new call, its caller's own time is the same and its total is not.
  const weight = ({ name, caller }: ProfiledMethod): number =>
    Math.max(gain(timesOf(name, "total")), gain(timesOf(caller, "own")) / 2);
  const changed = [...((result.ratio >= 1 ? now : old)?.values() ?? [])].reverse().filter(({ name, assembly }) => {
    const [one, other] = [old?.get(name)?.il, now?.get(name)?.il];
    // The benchmark's own source is the same on both sides.
    return one && other && one !== other && assembly !== "Repro";
  });
  const diffs = changed
    .filter((method) => result.decidedBy === "allocations" || weight(method) >= least / 2)
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MOST_DIFFS)
    .map(({ name }) => ({
      method: clip(name, 200),
      kind: "il" as const,
      diff: lineDiff(old?.get(name)?.il ?? "", now?.get(name)?.il ?? ""),
    }));
  return { name: result.name, methods: methods.slice(0, MOST_METHODS), diffs };
}

export function lineDiff(before: string, after: string): string {
  const { hunks } = structuredPatch("", "", `${before}\n`, `${after}\n`, "", "", { context: 2 });
  return clip(hunks.map(({ lines }) => lines.join("\n")).join("\n@@\n"), 4000);
}
