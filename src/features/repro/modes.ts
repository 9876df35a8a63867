// Runs the program as published in the ways that its report names: Native AOT, trimmed, single file or WebAssembly.
import { RELEASES } from "../../engine/judge/numbering.js";
import type { Verdict } from "../../engine/judge/verdict.js";
import { decide } from "../../engine/judge/verdict.js";
import type { Mode } from "../../engine/model.js";
import { MODES, onRuntime } from "../../engine/model.js";
import { ran, Series } from "../../engine/search/series.js";
import { unique } from "../../platform/support/text.js";
import { majorOf, releaseName } from "../../platform/support/versions.js";
import { isConcrete } from "../../report/claims/expectation.js";
import { projectText } from "../../report/report.js";
import type { ReproEvidence } from "./evidence.js";
import type { Plan, Surveyed } from "./plan.js";

export const MODE_NAMES: Record<Mode, string> = {
  aot: "Native AOT",
  trimmed: "trimming",
  "single-file": "a single file",
  wasm: "WebAssembly",
};
const SIGNS: Record<Mode, RegExp> = {
  aot: /\b(native ?aot|publishaot)\b(?!>false)/i,
  trimmed: /\b(publishtrimmed(?!>false)|trimmed (app|build|publish)|(with|after|when|enable[sd]?) trimm(ing|ed))\b/i,
  "single-file": /\b(publishsinglefile(?!>false)|single[- ]file (app|exe|publish))/i,
  wasm: /\b(wasm|webassembly)\b/i,
};
/** What `Circumstances.elsewhere` calls each. A run in that mode takes the doubt away. */
const PLATFORMS: Record<Mode, string[]> = {
  aot: ["Native AOT"],
  trimmed: ["a trimmed or single-file app"],
  "single-file": ["a trimmed or single-file app"],
  wasm: ["WebAssembly", "Mono"],
};
const OLDEST = 8;
const MAX_MODES = 2;

export interface ModeRuns {
  runs: ReproEvidence["modes"];
  /** Present where a mode shows the bug and the ordinary runs do not. */
  verdict?: Verdict;
}

export async function runModes(
  { main, conclusion }: Surveyed,
  { options, reading, lineup, engine }: Plan,
): Promise<ModeRuns> {
  const { workload, report } = main;
  const said = [
    reading.document.title,
    ...reading.document.parts.filter(({ section }) => section !== "workaround").map(({ text }) => text),
    projectText(reading.report),
  ].join("\n");
  const named = MODES.filter((mode) => SIGNS[mode].test(said));
  // A publish takes a hundred times as long as a run. Unasked, it is made only where it could give a verdict.
  const couldDecide = conclusion.verdict !== "reproduced" && report.claim.expectations.some(isConcrete);
  const modes =
    options.mode ??
    (couldDecide ? named.filter((mode) => mode !== "trimmed" || !named.includes("aot")).slice(0, MAX_MODES) : []);
  const usable = main.points.filter(ran).findLast(({ target }) => target.library?.kind !== "build");
  const canPublish = workload.driver === "console" && (!workload.builder || workload.builder.kind === "project");
  const fitting = lineup.versions.filter(
    (version) => majorOf(version) >= OLDEST && majorOf(version) <= majorOf(engine.toolchain.sdk.version),
  );
  const newestOf = (major: number): string | undefined => fitting.findLast((version) => majorOf(version) === major);
  // A project is published as it is, so for its own release.
  const own = workload.builder?.kind === "project" ? workload.builder.release : undefined;
  const wanted = own ? [newestOf(own)] : [newestOf(majorOf(lineup.focus.version)), fitting.at(-1)];
  const runtimes = await Promise.all(
    unique(modes.length > 0 ? wanted : []).flatMap((version) => (version ? lineup.runtime(version) : [])),
  );
  const library = (main.at(conclusion.failing?.target.label) ?? usable)?.target.library;
  const result: ModeRuns = { runs: [] };
  for (const mode of usable && canPublish && (!own || !modes.includes("wasm")) && library?.kind !== "build"
    ? modes
    : []) {
    engine.context.progress(`Publishing with ${MODE_NAMES[mode]}`);
    const elsewhere = report.circumstances.elsewhere.filter((name) => !PLATFORMS[mode].includes(name));
    const circumstances = {
      ...report.circumstances,
      elsewhere,
      specificToElsewhere: report.circumstances.specificToElsewhere && elsewhere.length > 0,
    };
    const versions = library ? { failing: [], working: [], mentioned: [] } : report.versions;
    const series = new Series(
      engine,
      { ...report, circumstances, versions },
      { ...RELEASES, where: (version) => `on ${releaseName(version)} with ${MODE_NAMES[mode]}` },
    );
    await series.add(runtimes.map((runtime) => ({ ...onRuntime(runtime, library), mode })));
    result.runs.push(...series.runs().map((run) => ({ ...run, mode })));
    const verdict = decide(series.judged(), series.report, series.numbering);
    if (verdict.verdict === "reproduced" && conclusion.verdict !== "reproduced") result.verdict ??= verdict;
  }
  return result;
}
