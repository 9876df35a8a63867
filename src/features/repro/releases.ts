// Runs a program along the releases of .NET.
import { RELEASES } from "../../engine/judge/numbering.js";
import { onRuntime, type Target } from "../../engine/model.js";
import { isObstructed } from "../../engine/search/conclusion.js";
import { confirmChanges, explainChanges } from "../../engine/search/confirm.js";
import { hasSteps, narrow } from "../../engine/search/narrow.js";
import { isFlaky, repeatIfNeeded } from "../../engine/search/repeat.js";
import { ran, Series, standingOf } from "../../engine/search/series.js";
import { allRuntimes, endsOfReleases, releaseAxis } from "../../engine/targets/releases.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { plural } from "../../platform/support/text.js";
import type { Plan } from "./plan.js";

export function seriesOfReleases({ engine, choice }: Plan): Series {
  return new Series(engine, choice.report, RELEASES);
}

/** Adds releases to a series. The run that chose the program is not made again. */
export function runOnReleases(
  series: Series,
  runtimes: Runtime[],
  library: Target["library"],
  { choice, options }: Plan,
): Promise<void> {
  const wasProbed = (target: Target): boolean => choice.probe !== undefined && target.runtime === choice.target.runtime;
  return series.add(
    runtimes.map((runtime) => onRuntime(runtime, library)),
    (target) => options.reuse || wasProbed(target),
  );
}

const MAX_PATCHES = 14;

/** Runs on every release, checks each difference, and narrows it down to the patch. Returns remarks on the differences. */
export async function surveyReleases(series: Series, library: Target["library"], plan: Plan): Promise<string[]> {
  const { lineup, options, engine } = plan;
  engine.context.progress(`Running on ${plural(lineup.versions.length, "runtime")}`);
  await runOnReleases(series, await allRuntimes(lineup), library, plan);
  // A bug in ".NET 7" may have been fixed in one of its patches.
  const standings = series.points.map(standingOf);
  if (!options.runtimes && !library && standings.includes("good") && !standings.includes("bad"))
    await runOnReleases(series, await endsOfReleases(series.report, engine.context), library, plan);
  await confirmChanges(series);
  await repeatIfNeeded(series, lineup.focus.version, options.repeat);
  if (series.points.some(isFlaky)) return [];
  const notes = await explainChanges(series);
  if (options.runtimes || isObstructed(series) || !hasSteps(series)) return notes;
  const judged = series.points.filter((point) => standingOf(point) !== "unknown");
  const telling = (new Set(judged.map(standingOf)).size > 1 ? judged : series.points.filter(ran)).map(
    ({ target }) => target.runtime,
  );
  await narrow(series, await releaseAxis(telling, library, engine.context), MAX_PATCHES);
  return notes;
}
