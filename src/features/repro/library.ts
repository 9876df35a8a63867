// A report about a library: its versions are the axis, and .NET releases are only checked.

import type { Edges } from "../../engine/judge/history.js";
import { packageNumbering } from "../../engine/judge/numbering.js";
import { available, onRuntime, type Target, withSettings } from "../../engine/model.js";
import { executed } from "../../engine/observation.js";
import { concludeSeries, NO_EDGES } from "../../engine/search/conclusion.js";
import { confirmChanges } from "../../engine/search/confirm.js";
import { explore } from "../../engine/search/explore.js";
import { hasSteps, narrow } from "../../engine/search/narrow.js";
import { repeatIfNeeded } from "../../engine/search/repeat.js";
import { ran, Series, standingOf } from "../../engine/search/series.js";
import {
  headLabel,
  isTag,
  onHead,
  onVersion,
  packageAxis,
  quickVersions,
  type SubjectPackage,
} from "../../engine/targets/package-versions.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { allEnded } from "../../platform/support/pace.js";
import { quote, unique } from "../../platform/support/text.js";
import { releaseName } from "../../platform/support/versions.js";
import { branchRun } from "./branch.js";
import type { PackageComparison } from "./evidence.js";
import type { Plan, Surveyed } from "./plan.js";
import { runOnReleases, seriesOfReleases, surveyReleases } from "./releases.js";

export async function surveyLibrary(subject: SubjectPackage, plan: Plan): Promise<Surveyed> {
  const { choice, lineup } = plan;
  // The code may build only against another version than the reported one.
  const start = choice.target;
  let releases = await checkReleases(start, plan);
  const usable = releases.series.points.filter(ran);
  const bad = usable.filter((point) => standingOf(point) === "bad");
  const suitable = (bad.length > 0 ? bad : usable).map(({ target }) => target.runtime);
  // The repository's builds are for a new release of .NET, so the versions run there where that shows the same.
  const preferred = subject.source ? [lineup.newest, start.runtime] : [start.runtime];
  const runtime =
    preferred.find((one) => suitable.some(({ version }) => version === one.version)) ??
    suitable.at(-1) ??
    start.runtime;
  if (!usable.some(({ target }) => target.runtime.version === lineup.focus.version) && lineup.focus !== lineup.newest)
    choice.report.draft.doubts.push(`it did not run on ${releaseName(lineup.focus.version)}, which the report names`);

  const focus = start.unreleased ? subject.focus : start.label;
  let versions = await compareVersionsOf(subject, runtime, focus, plan);
  // Newer versions of a library drop old releases of .NET, and a fix would then go unseen.
  const newest = versions.points.findLast(({ target }) => !target.unreleased);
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
    newest: subject.versions.at(-1),
    tags: subject.source && subject.versions.filter((version) => isTag(subject, version) && versions.at(version)),
  };
  return {
    releases: releases.series,
    main: versions,
    conclusion,
    edges: conclusion.verdict === "reproduced" ? concludeSeries(releases.series, checked.runtime.version) : NO_EDGES,
    packageComparison: { ...comparisonOf(subject, versions, conclusion), subject: facts },
    branch: await branchRun(subject, versions, conclusion.failing),
    notes: releases.notes,
  };
}

/** One version on the newest and the oldest usable release. The others run only where those differ. */
async function checkReleases({ runtime, library }: Target, plan: Plan): Promise<{ series: Series; notes: string[] }> {
  const { lineup, options, engine, choice } = plan;
  const series = seriesOfReleases(plan);
  if (!options.runtimes) {
    const isUsable = (on: Runtime): Promise<boolean> =>
      engine
        .run(series.workload, withSettings(onRuntime(on, library), choice.report.settings), { reuse: true })
        .then(executed);
    const runtimes = unique([runtime, lineup.focus, lineup.newest]);
    await runOnReleases(series, runtimes, library, plan);
    for (const version of series.points.some(ran) ? lineup.versions : []) {
      const older = await lineup.runtime(version);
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
  plan: Plan,
): Promise<Series> {
  const { engine, choice, options } = plan;
  const { draft } = choice.report;
  const unnamed =
    subject.named.failing.length === 0 && subject.versions.length > 0
      ? [`the report does not say which version of ${quote(subject.id)} it used`]
      : [];
  const report = {
    ...choice.report,
    versions: subject.named,
    draft: { ...draft, doubts: [...unnamed, ...draft.doubts] },
  };
  const series = new Series(engine, report, packageNumbering(subject.id, subject.source && headLabel(subject.source)));
  engine.context.progress(`Trying versions of ${subject.id}`);
  // The check of the releases has just made this run.
  await series.add(available([await onVersion(subject, focus, runtime)]), () => plan.subject !== undefined);
  const head = available([await onHead(subject, runtime)]);
  // The search runs one version at a time, which leaves a core for the branch. The branch joins the series after it.
  await allEnded([
    searchVersions(series, subject, runtime, focus),
    ...head.map((target) => engine.run(series.workload, withSettings(target, report.settings))),
  ]);
  await series.add(head, () => true);
  await confirmChanges(series);
  await repeatIfNeeded(series, focus, plan.subject && options.repeat);
  return series;
}

async function searchVersions(series: Series, subject: SubjectPackage, runtime: Runtime, focus: string): Promise<void> {
  const [axis, quick] = [packageAxis(subject, runtime), quickVersions(subject)];
  await explore(series, { ...axis, points: quick }, focus);
  if (quick.length < axis.points.length && series.points.some((point) => standingOf(point) === "bad"))
    await narrow(series, axis, axis.points.length);
}

export function comparisonOf(
  { id }: SubjectPackage,
  series: Series,
  { regression, fixedIn }: Edges,
): PackageComparison {
  const { points } = series;
  return {
    id,
    runs: series
      .runs()
      .map((run, index) => ({ ...run, version: points[index]?.target.label ?? "" }))
      .filter((_, index) => !points[index]?.target.unreleased),
    regression,
    fixedIn,
  };
}

function unknownAtEdges({ versions }: SubjectPackage, series: Series, { regression, fixedIn }: Edges): string[] {
  const lastBad = series
    .judged()
    .findLast(({ judgement, version }) => judgement.standing === "bad" && versions.includes(version))?.version;
  const between = (from?: string, to?: string | null): string[] =>
    from && to ? versions.slice(versions.indexOf(from) + 1, versions.indexOf(to)) : [];
  return [...between(regression?.lastGood, regression?.firstBad), ...between(lastBad, fixedIn)];
}
