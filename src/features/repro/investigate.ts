// Runs the chosen program everywhere, follows up on what that shows, and writes down the evidence.

import { frameworkFrames } from "../../engine/judge/frames.js";
import { type Edges, edgesOf } from "../../engine/judge/history.js";
import { ownFault } from "../../engine/judge/own-faults.js";
import { decide } from "../../engine/judge/verdict.js";
import type { Engine } from "../../engine/run/engine.js";
import { confirmChanges, explainChanges } from "../../engine/search/confirm.js";
import { narrow } from "../../engine/search/narrow.js";
import { failureRate, isFlaky, repeat } from "../../engine/search/repeat.js";
import { type Point, Series, shown } from "../../engine/search/series.js";
import type { Lineup } from "../../engine/targets/releases.js";
import type { Choice } from "../../engine/workloads/choose.js";
import { PLATFORM } from "../../platform/runtimes/runtime-install.js";
import type { Progress } from "../../platform/support/progress.js";
import { plural } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Document } from "../../report/document.js";
import { executed, type ReproEvidence, withoutRuns } from "./evidence.js";
import { comparePackageVersions, subjectPackage } from "./experiments/package-versions.js";
import { addMinimized } from "./experiments/reduce.js";
import { trySwitches } from "./experiments/switches.js";
import type { ReproOptions } from "./options.js";

const RACE_RUNS = 10;
const NO_HISTORY: Edges = { regression: null, fixedIn: null };

export interface Investigation {
  choice: Choice;
  document: Document;
  lineup: Lineup;
  options: ReproOptions;
  engine: Engine;
  progress: Progress;
}

export async function investigate(plan: Investigation): Promise<ReproEvidence> {
  const { choice, options, engine, progress } = plan;
  const series = new Series(engine, choice.report);
  const { program } = series;
  await runEverywhere(series, plan);
  const flaky = series.columns.some(isFlaky);
  const notes = [...choice.notes, ...(flaky ? [] : await explainChanges(series))];
  const obstructed = isObstructed(series, choice);
  if (!options.runtimes && !flaky && !obstructed) await narrow(series, progress);

  const verdict = decide(series.judged(), choice.report);
  const reproduced = verdict.verdict === "reproduced";
  const history = reproduced ? steadyHistory(series, plan) : NO_HISTORY;
  const failing = failingColumn(series, plan, history);
  const ran = series.columns.some((column) => executed(shown(column).attempt));
  const evidence: ReproEvidence = {
    ...withoutRuns(ran ? "ran" : "build-failed", ""),
    ...verdict,
    ...history,
    program: program.source,
    repairs: choice.report.draft.repairs,
    runs: series.runs(),
    changes: series.changes().map(([from, to]) => ({ from: from.runtime.version, to: to.runtime.version })),
    frames: reproduced && failing ? frameworkFrames(shown(failing).attempt) : [],
    switches: reproduced && failing && !flaky ? await trySwitches(series, failing) : [],
    failureRates: series.columns
      .filter((column) => column.samples.length > 1 && (options.repeat || column.samples.length >= RACE_RUNS))
      .map(failureRate),
    notes,
    buildOnly: program.entry === "none",
    obstructed,
    environment: {
      platform: PLATFORM,
      language: program.language,
      optimized: program.optimize,
      env: program.env,
      timeLimitMs: engine.toolchain.limits.timeMs,
    },
  };
  if (ran || reproduced) await addPackageComparison(evidence, series, plan, failing);
  if (options.minimize && (ran || reproduced)) await addMinimized(evidence, series, failing, progress);
  return evidence;
}

async function runEverywhere(series: Series, { choice, lineup, options, progress }: Investigation): Promise<void> {
  progress(`Running on ${plural(lineup.runtimes.length, "runtime")}`);
  const runs = lineup.runtimes.map(async (runtime) => ({
    runtime,
    attempt:
      runtime === choice.probe?.runtime
        ? choice.probe.attempt
        : await series.engine.run(series.program, runtime, { reuse: options.reuse }),
  }));
  // In the given order, which alone tells private builds of one number apart.
  for (const { runtime, attempt } of await Promise.all(runs)) series.record(runtime, attempt);
  await confirmChanges(series);
  const focus = series.column(lineup.focus.version);
  const unseen = series.columns.every((column) => shown(column).finding.standing !== "bad");
  if (options.repeat) {
    progress(`Running each ${options.repeat} times`);
    await repeat(series, series.columns, options.repeat);
  } else if (focus && shown(focus).attempt.durationMs < 2000) {
    const suspect = choice.report.circumstances.intermittent && unseen && shown(focus).finding.standing === "good";
    if (series.columns.some(isFlaky))
      await repeat(
        series,
        series.columns.filter((column) => shown(column).attempt.durationMs < 2000),
        RACE_RUNS,
      );
    else if (suspect) await repeat(series, [focus], RACE_RUNS);
  }
}

function isObstructed(series: Series, { report }: Choice): boolean {
  const ran = series.judged().filter(({ attempt }) => executed(attempt));
  return ran.length > 0 && ran.every(({ attempt }) => ownFault(attempt, series.program, report.claim.actual.text));
}

/** A bug that comes and goes may only have stayed away on the "good" release, unless the rates are clearly apart. */
function steadyHistory(series: Series, { lineup }: Investigation): Edges {
  const steps = series
    .judged()
    .map(({ attempt, finding }) => ({ version: attempt.runtime, standing: finding.standing }));
  const { regression, fixedIn } = edgesOf(steps, majorOf(lineup.focus.version));
  const lastBad = steps.findLast(({ standing }) => standing === "bad")?.version;
  const flaky = series.columns.some(isFlaky);
  function holds(goodVersion: string | null | undefined, badVersion: string | undefined): boolean {
    const [good, bad] = [series.column(goodVersion), series.column(badVersion)];
    if (!good || !bad || series.columns.findLast((column) => column === good || column === bad)?.conditional)
      return false;
    return !flaky || failureRate(good).high < failureRate(bad).low;
  }
  return {
    regression: holds(regression?.lastGood, regression?.firstBad) ? regression : null,
    fixedIn: holds(fixedIn, lastBad) ? fixedIn : null,
  };
}

function failingColumn(series: Series, { lineup }: Investigation, { regression }: Edges): Point | undefined {
  const preferred = [lineup.focus.version, regression?.firstBad].flatMap((version) => series.column(version) ?? []);
  return [...preferred, ...series.columns.toReversed()].find((column) => shown(column).finding.standing === "bad");
}

async function addPackageComparison(
  evidence: ReproEvidence,
  series: Series,
  plan: Investigation,
  failing: Point | undefined,
): Promise<void> {
  const subject = subjectPackage(plan.document, series.program.packages);
  const column = failing ?? series.column(plan.lineup.focus.version);
  if (!subject || !column || shown(column).attempt.durationMs > 3000) return;
  const { comparison, judged } = await comparePackageVersions(series, subject, column.runtime, plan.progress);
  evidence.packageComparison = comparison;
  const bad = judged.find(
    ({ finding, version }) => finding.standing === "bad" && finding.sure && subject.named.includes(version),
  );
  if (bad && evidence.verdict !== "reproduced") {
    evidence.verdict = "reproduced";
    evidence.reason = `With ${subject.id} ${bad.version} on ${column.runtime.version} it ${bad.finding.why}.`;
  }
  const untried = subject.named.find((version) => !judged.some((run) => run.version === version));
  if (untried && evidence.verdict === "not-reproduced") {
    evidence.verdict = "inconclusive";
    evidence.reason += ` The report names ${subject.id} ${untried}, which the feed does not have.`;
  }
  if (evidence.verdict !== "reproduced") Object.assign(comparison, NO_HISTORY);
}
