// From a regression or a fix to the code that did it.
import { isUnbuildable, withEngine } from "../../engine/run/engine.js";
import { concludeSeries } from "../../engine/search/conclusion.js";
import { prepareReport } from "../../engine/workloads/prepare.js";
import { quote } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import { corrected } from "../../report/report.js";
import { surveyThoroughly, trySwitches } from "../repro/index.js";
import type { TaskContext } from "../tool.js";
import { bisectEdges } from "./commits.js";
import { edgesIn } from "./edges.js";
import type { ExplainEvidence } from "./evidence.js";
import { blamesJit } from "./evidence.js";
import { candidateMethods } from "./methods.js";
import type { ExplainOptions } from "./options.js";

const NOTHING = { brokenBy: null, fixedBy: null, bisects: [], compared: null, methods: [], cures: [], notes: [] };

export function explain(given: Report, options: ExplainOptions, context: TaskContext): Promise<ExplainEvidence> {
  const report = { ...given, corrections: corrected(given.corrections, options) };
  const unhurried = { ...context, deferBuilds: false };
  return withEngine(unhurried, async (engine): Promise<ExplainEvidence> => {
    const found = await prepareReport(report, options, engine);
    if ("none" in found) return { ...NOTHING, reason: found.none };
    const { main, releases, conclusion } = (
      await surveyThoroughly({ ...found, options: { runtimes: options.runtimes, reuse: true }, engine })
    ).surveyed;
    const own = edgesIn(main, conclusion);
    // A library's report may come down to a change in .NET.
    const [series, all] =
      own.length > 0 || main === releases
        ? [main, own]
        : [releases, edgesIn(releases, concludeSeries(releases, found.lineup.focus.version))];
    const edges = all.filter(({ change }) => !options.regressionOnly || change === "break");
    const [first] = edges;
    if (!first)
      return { ...NOTHING, reason: `No two versions differ, so there is no change to explain. ${conclusion.reason}` };

    const subject = series === releases ? undefined : found.subject;
    const bisected = subject?.source
      ? await bisectEdges(report, series, edges, subject, options, unhurried)
      : { bisects: [], notes: [] };
    const culprit = (change: string): string | null =>
      bisected.bisects.find((one) => one.change === change)?.culprit ?? null;
    const facts = { ...NOTHING, ...bisected, brokenBy: culprit("break"), fixedBy: culprit("fix") };
    const between = `${subject ? quote(subject.id) : ".NET"} ${first.older.target.label} and ${first.newer.target.label}`;
    const reason = `It ${{ break: "broke", fix: "was fixed", change: "changed" }[first.change]} between ${between}.`;
    if (facts.brokenBy ?? facts.fixedBy ?? options.regressionOnly) return { ...facts, reason };

    const compared = {
      change: first.change,
      older: first.older.target.label,
      newer: first.newer.target.label,
      library: subject?.id,
    };
    const bad = first.change === "fix" ? first.older : first.newer;
    const cures =
      subject || first.change === "change"
        ? []
        : (await trySwitches(series, bad)).filter(({ name, cures }) => cures && name.includes("="));
    const known = { ...facts, reason, compared, cures: cures.map(({ name }) => name) };
    if (known.cures.some(blamesJit)) return known;
    if (series.workload.builder?.kind === "project")
      return { ...known, notes: [...facts.notes, "Methods are compared only for a snippet."] };
    context.progress(`Comparing the methods that it runs on ${between}`);
    const { methods, problem } = await candidateMethods(series, first);
    return { ...known, methods, notes: [...facts.notes, ...(problem ? [problem] : [])] };
  }).catch((error: unknown) => {
    if (isUnbuildable(error)) return { ...NOTHING, reason: error.message };
    throw error;
  });
}
