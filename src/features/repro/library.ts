// A report about a library: its versions are the axis, and .NET releases are only checked.

import type { Edges } from "../../engine/judge/history.js";
import { packageNumbering } from "../../engine/judge/numbering.js";
import { onRuntime, type Target, withSettings } from "../../engine/model.js";
import { executed } from "../../engine/observation.js";
import { concludeSeries, NO_EDGES } from "../../engine/search/conclusion.js";
import { confirmChanges } from "../../engine/search/confirm.js";
import { explore } from "../../engine/search/explore.js";
import { hasSteps } from "../../engine/search/narrow.js";
import { repeatIfNeeded } from "../../engine/search/repeat.js";
import { ran, Series, standingOf } from "../../engine/search/series.js";
import { onVersion, packageAxis, type SubjectPackage } from "../../engine/targets/package-versions.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { quote, unique } from "../../platform/support/text.js";
import type { PackageComparison } from "./evidence.js";
import { type Investigation, runOnReleases, type Surveyed, seriesOfReleases, surveyReleases } from "./investigation.js";

export async function surveyLibrary(subject: SubjectPackage, plan: Investigation): Promise<Surveyed> {
  const { choice, lineup } = plan;
  // The code may build only against another version than the reported one.
  const start = choice.target;
  let releases = await checkReleases(start, plan);
  const usable = releases.series.points.filter(ran);
  const bad = usable.filter((point) => standingOf(point) === "bad");
  const suitable = (bad.length > 0 ? bad : usable).map(({ target }) => target.runtime);
  const runtime = suitable.find(({ version }) => version === start.runtime.version) ?? suitable.at(-1) ?? start.runtime;
  const focus = start.label;
  let versions = await compareVersionsOf(subject, runtime, focus, plan);
  // Newer versions of a library drop old releases of .NET, and a fix would then go unseen.
  const newest = versions.points.at(-1);
  if (newest && !ran(newest) && runtime !== lineup.newest && suitable.includes(lineup.newest))
    versions = await compareVersionsOf(subject, lineup.newest, focus, plan);
  const conclusion = concludeSeries(versions, focus);
  const checked = conclusion.verdict === "reproduced" ? (conclusion.failing?.target ?? start) : start;
  if (checked.label !== start.label) releases = await checkReleases(checked, plan);
  const facts = {
    companions: subject.companions,
    reported: subject.named.failing,
    onReleases: checked.label,
    unknown: unknownAtEdges(subject, versions, conclusion),
  };
  return {
    releases: releases.series,
    main: versions,
    conclusion,
    edges: conclusion.verdict === "reproduced" ? concludeSeries(releases.series, checked.runtime.version) : NO_EDGES,
    packageComparison: { ...comparisonOf(subject, versions, conclusion), subject: facts },
    notes: releases.notes,
  };
}

/** One version on the newest and the oldest usable release. The others run only where those differ. */
async function checkReleases(
  { runtime, library }: Target,
  plan: Investigation,
): Promise<{ series: Series; notes: string[] }> {
  const { lineup, options, engine, choice } = plan;
  const series = seriesOfReleases(plan);
  if (!options.runtimes) {
    const isUsable = (on: Runtime): Promise<boolean> =>
      engine
        .run(series.workload, withSettings(onRuntime(on, library), choice.report.settings), { reuse: true })
        .then(executed);
    const runtimes = unique([runtime, lineup.focus, lineup.newest]);
    await runOnReleases(series, runtimes, library, plan);
    for (const older of series.points.some(ran) ? lineup.runtimes : []) {
      if (!(await isUsable(older))) continue;
      await series.add([onRuntime(older, library)], () => true);
      break;
    }
    await confirmChanges(series);
    if (!hasSteps(series)) return { series, notes: [] };
  }
  return {
    series,
    notes: await surveyReleases(series, library, { ...plan, options: { ...options, repeat: undefined } }),
  };
}

export async function compareVersionsOf(
  subject: SubjectPackage,
  runtime: Runtime,
  focus: string,
  plan: Investigation,
): Promise<Series> {
  const { engine, choice, options } = plan;
  const { draft } = choice.report;
  const unnamed =
    subject.named.failing.length === 0 ? [`the report does not say which version of ${quote(subject.id)} it used`] : [];
  const report = {
    ...choice.report,
    versions: subject.named,
    draft: { ...draft, doubts: [...unnamed, ...draft.doubts] },
  };
  const series = new Series(engine, report, packageNumbering(subject.id));
  engine.context.progress(`Trying versions of ${subject.id}`);
  // The check of the releases has just made this run.
  await series.add([onVersion(subject, focus, runtime)], () => plan.subject !== undefined);
  await explore(series, packageAxis(subject, runtime), focus);
  await repeatIfNeeded(series, focus, plan.subject && options.repeat);
  return series;
}

export function comparisonOf(
  { id }: SubjectPackage,
  series: Series,
  { regression, fixedIn }: Edges,
): PackageComparison {
  const { points } = series;
  return {
    id,
    runs: series.runs().map((run, index) => ({ ...run, version: points[index]?.target.label ?? "" })),
    regression,
    fixedIn,
  };
}

function unknownAtEdges({ versions }: SubjectPackage, series: Series, { regression, fixedIn }: Edges): string[] {
  const lastBad = series.judged().findLast(({ judgement }) => judgement.standing === "bad")?.version;
  const between = (from?: string, to?: string | null): string[] =>
    from && to ? versions.slice(versions.indexOf(from) + 1, versions.indexOf(to)) : [];
  return [...between(regression?.lastGood, regression?.firstBad), ...between(lastBad, fixedIn)];
}
