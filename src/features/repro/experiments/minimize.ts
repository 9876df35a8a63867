// Reduces a program on its syntax tree for as long as the same failure and the same version split hold.

import { libraryFrames } from "../../../engine/judge/frames.js";
import { behaviour } from "../../../engine/judge/noise.js";
import type { Workload } from "../../../engine/model.js";
import { executed, type Observation } from "../../../engine/observation.js";
import { type Point, type Series, shown } from "../../../engine/search/series.js";
import type { Cut } from "../../../platform/compiler/compiler-protocol.js";
import { applyEdits, replace, textOf } from "../../../platform/compiler/edits.js";
import { firstLine, plural } from "../../../platform/support/text.js";

const BUDGET_MS = 120_000;
const ORDER: Cut["kind"][] = ["statement", "declaration", "data", "construct", "dependency"];

/** `witnesses` are the points whose results must not change, the failing one first. */
export async function minimize(series: Series, witnesses: Point[]): Promise<string> {
  const { workload, engine } = series;
  const deadline = performance.now() + BUDGET_MS;
  const slowest = Math.max(
    ...witnesses
      .map((point) => shown(point).observation)
      .map((run) => (run.outcome === "timeout" ? 0 : run.durationMs)),
  );
  const timeMs = Math.min(engine.toolchain.limits.timeMs, Math.max(3000, 5 * slowest));
  const checks = witnesses.map((point) => ({ point, holds: sameAs(series, point, witnesses) }));
  // With no good release to compare with, any cut in running code could turn a wrong value into a right one.
  const onlyUnused = witnesses.length === 1 && witnesses.every((point) => shown(point).observation.outcome === "ok");
  const kinds =
    onlyUnused && workload.driver !== "build"
      ? ORDER.filter((kind) => kind === "declaration" || kind === "dependency")
      : ORDER;

  const rejected = new Set<string>();
  async function keeps(source: string): Promise<boolean> {
    if (rejected.has(source)) return false;
    rejected.add(source);
    for (const { point, holds } of checks) {
      if (!holds(await engine.run({ ...workload, source }, point.target, { timeMs }))) return false;
    }
    return true;
  }

  let source = workload.source;
  for (let before = ""; before !== source; ) {
    before = source;
    for (const kind of kinds) {
      const cuts = (await engine.toolchain.compiler.cuts(source)).filter((cut) => cut.kind === kind);
      source = await sweep(source, cuts, keeps, deadline);
    }
    engine.context.progress(`Minimizing: ${plural(source.split("\n").length - 1, "line")}`);
  }
  return `${source.replace(/\n\s*\n(\s*\n)+/g, (gap) => (source.includes('@"') || source.includes('"""') ? gap : "\n\n")).trim()}\n`;
}

/** From the end backwards, so that earlier offsets stay true. After a success it tries twice as many cuts at once. */
async function sweep(
  original: string,
  cuts: Cut[],
  keeps: (source: string) => Promise<boolean>,
  deadline: number,
): Promise<string> {
  let source = original;
  let left = cuts.toSorted((a, b) => b.end - a.end || a.start - b.start);
  let size = 1;
  while (left.length > 0 && performance.now() < deadline) {
    const batch: Cut[] = [];
    for (const cut of left) if (batch.length < size && cut.end <= (batch.at(-1)?.start ?? Infinity)) batch.push(cut);
    const smaller = applyEdits(
      source,
      batch.map((cut) => replace(cut, cut.keep ? textOf(source, cut.keep) : "")),
    );
    if (await keeps(smaller)) {
      source = smaller;
      left = left.filter((cut) => cut.end <= (batch.at(-1)?.start ?? 0));
      size *= 2;
    } else if (batch.length > 1) size = Math.floor(batch.length / 2);
    else [left, size] = [left.slice(1), 1];
  }
  return source;
}

function signature(observation: Observation, workload: Workload): string {
  const { outcome, exception, detail, diagnostics } = observation;
  if (outcome === "build-error") return `${outcome} ${diagnostics[0]?.id} ${diagnostics[0]?.file}`;
  // Positions and lengths in a message may shrink with the data.
  const message = firstLine(exception?.message ?? detail ?? "").replace(/\d+/g, "0");
  return [outcome, exception?.type, message, libraryFrames(observation, workload)[0]].join(" ");
}

function sameAs(series: Series, point: Point, witnesses: Point[]): (observation: Observation) => boolean {
  const { observation: original, judgement } = shown(point);
  const lines = (observation: Observation): string[] => behaviour(observation, series.workload).slice(1);
  const others = witnesses.filter((other) => other !== point).map((other) => shown(other).observation);
  // Where only the output tells the releases apart, the lines that differ are the failure.
  const byOutput = others.some(
    (other) => executed(other) && signature(other, series.workload) === signature(original, series.workload),
  );
  const telling = byOutput
    ? lines(original).filter((line, index) => others.some((other) => lines(other)[index] !== line))
    : [];
  const judged = judgement.standing === "bad" || (judgement.standing === "good" && byOutput);
  return (observation) =>
    signature(observation, series.workload) === signature(original, series.workload) &&
    (judged
      ? series.judge(observation, point.target).judgement.standing === judgement.standing
      : telling.length === 0 || lines(observation).includes(telling[0] ?? ""));
}
