// Runs the chosen program everywhere, follows up on what that shows, and writes down the evidence.

import { frameworkFrames } from "../../engine/judge/frames.js";
import { type History, historyOf } from "../../engine/judge/history.js";
import { ownFault } from "../../engine/judge/own-faults.js";
import { decide } from "../../engine/judge/verdict.js";
import type { Workshop } from "../../engine/run/workshop.js";
import { confirmChanges, explainChanges } from "../../engine/search/confirm.js";
import { narrow } from "../../engine/search/narrow.js";
import { failureRate, isFlaky, repeat } from "../../engine/search/repeat.js";
import { type Column, Matrix, shown } from "../../engine/search/series.js";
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
const NO_HISTORY: History = { regression: null, fixedIn: null };

export interface Investigation {
  choice: Choice;
  document: Document;
  lineup: Lineup;
  options: ReproOptions;
  workshop: Workshop;
  progress: Progress;
}

export async function investigate(plan: Investigation): Promise<ReproEvidence> {
  const { choice, options, workshop, progress } = plan;
  const matrix = new Matrix(workshop, choice.report);
  const { program } = matrix;
  await runEverywhere(matrix, plan);
  const flaky = matrix.columns.some(isFlaky);
  const notes = [...choice.notes, ...(flaky ? [] : await explainChanges(matrix))];
  const obstructed = isObstructed(matrix, choice);
  if (!options.runtimes && !flaky && !obstructed) await narrow(matrix, progress);

  const verdict = decide(matrix.judged(), choice.report);
  const reproduced = verdict.verdict === "reproduced";
  const history = reproduced ? steadyHistory(matrix, plan) : NO_HISTORY;
  const failing = failingColumn(matrix, plan, history);
  const ran = matrix.columns.some((column) => executed(shown(column).attempt));
  const evidence: ReproEvidence = {
    ...withoutRuns(ran ? "ran" : "build-failed", ""),
    ...verdict,
    ...history,
    program: program.source,
    repairs: choice.report.draft.repairs,
    runs: matrix.runs(),
    changes: matrix.changes().map(([from, to]) => ({ from: from.runtime.version, to: to.runtime.version })),
    frames: reproduced && failing ? frameworkFrames(shown(failing).attempt) : [],
    switches: reproduced && failing && !flaky ? await trySwitches(matrix, failing) : [],
    failureRates: matrix.columns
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
      timeLimitMs: workshop.toolchain.limits.timeMs,
    },
  };
  if (ran || reproduced) await addPackageComparison(evidence, matrix, plan, failing);
  if (options.minimize && (ran || reproduced)) await addMinimized(evidence, matrix, failing, progress);
  return evidence;
}

async function runEverywhere(matrix: Matrix, { choice, lineup, options, progress }: Investigation): Promise<void> {
  progress(`Running on ${plural(lineup.runtimes.length, "runtime")}`);
  const runs = lineup.runtimes.map(async (runtime) => ({
    runtime,
    attempt:
      runtime === choice.probe?.runtime
        ? choice.probe.attempt
        : await matrix.workshop.run(matrix.program, runtime, { reuse: options.reuse }),
  }));
  // In the given order, which alone tells private builds of one number apart.
  for (const { runtime, attempt } of await Promise.all(runs)) matrix.record(runtime, attempt);
  await confirmChanges(matrix);
  const focus = matrix.column(lineup.focus.version);
  const unseen = matrix.columns.every((column) => shown(column).finding.standing !== "bad");
  if (options.repeat) {
    progress(`Running each ${options.repeat} times`);
    await repeat(matrix, matrix.columns, options.repeat);
  } else if (focus && shown(focus).attempt.durationMs < 2000) {
    const suspect = choice.report.circumstances.intermittent && unseen && shown(focus).finding.standing === "good";
    if (matrix.columns.some(isFlaky))
      await repeat(
        matrix,
        matrix.columns.filter((column) => shown(column).attempt.durationMs < 2000),
        RACE_RUNS,
      );
    else if (suspect) await repeat(matrix, [focus], RACE_RUNS);
  }
}

function isObstructed(matrix: Matrix, { report }: Choice): boolean {
  const ran = matrix.judged().filter(({ attempt }) => executed(attempt));
  return ran.length > 0 && ran.every(({ attempt }) => ownFault(attempt, matrix.program, report.claim.actual.text));
}

/** A bug that comes and goes may only have stayed away on the "good" release, unless the rates are clearly apart. */
function steadyHistory(matrix: Matrix, { lineup }: Investigation): History {
  const steps = matrix
    .judged()
    .map(({ attempt, finding }) => ({ version: attempt.runtime, standing: finding.standing }));
  const { regression, fixedIn } = historyOf(steps, majorOf(lineup.focus.version));
  const lastBad = steps.findLast(({ standing }) => standing === "bad")?.version;
  const flaky = matrix.columns.some(isFlaky);
  function holds(goodVersion: string | null | undefined, badVersion: string | undefined): boolean {
    const [good, bad] = [matrix.column(goodVersion), matrix.column(badVersion)];
    if (!good || !bad || matrix.columns.findLast((column) => column === good || column === bad)?.conditional)
      return false;
    return !flaky || failureRate(good).high < failureRate(bad).low;
  }
  return {
    regression: holds(regression?.lastGood, regression?.firstBad) ? regression : null,
    fixedIn: holds(fixedIn, lastBad) ? fixedIn : null,
  };
}

function failingColumn(matrix: Matrix, { lineup }: Investigation, { regression }: History): Column | undefined {
  const preferred = [lineup.focus.version, regression?.firstBad].flatMap((version) => matrix.column(version) ?? []);
  return [...preferred, ...matrix.columns.toReversed()].find((column) => shown(column).finding.standing === "bad");
}

async function addPackageComparison(
  evidence: ReproEvidence,
  matrix: Matrix,
  plan: Investigation,
  failing: Column | undefined,
): Promise<void> {
  const subject = subjectPackage(plan.document, matrix.program.packages);
  const column = failing ?? matrix.column(plan.lineup.focus.version);
  if (!subject || !column || shown(column).attempt.durationMs > 3000) return;
  const { comparison, judged } = await comparePackageVersions(matrix, subject, column.runtime, plan.progress);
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
