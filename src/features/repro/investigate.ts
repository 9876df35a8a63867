// Runs the chosen program along its axes, follows up on what that shows, and writes down the evidence.

import { libraryFrames } from "../../engine/judge/frames.js";
import { settingsOf } from "../../engine/model.js";
import { concludeSeries, isObstructed } from "../../engine/search/conclusion.js";
import { failureRate, isFlaky, RACE_RUNS } from "../../engine/search/repeat.js";
import { ran, shown } from "../../engine/search/series.js";
import { PLATFORM } from "../../platform/runtimes/runtime-install.js";
import { type ReproEvidence, withoutRuns } from "./evidence.js";
import { addMinimized } from "./experiments/reduce.js";
import { trySwitches } from "./experiments/switches.js";
import { type Investigation, type Surveyed, seriesOfReleases, surveyReleases } from "./investigation.js";
import { surveyLibrary } from "./library.js";
import { compareMentionedPackage } from "./mentioned-package.js";

export async function investigate(plan: Investigation): Promise<ReproEvidence> {
  const { choice, options, engine, subject } = plan;
  const {
    releases,
    main,
    conclusion,
    edges,
    packageComparison,
    branch = null,
    notes,
  } = subject ? await surveyLibrary(subject, plan) : await surveyFramework(plan);
  const { workload } = main;
  const { verdict, reason, failing } = conclusion;
  const settings = settingsOf(workload, choice.report);
  const bug = verdict === "reproduced" ? failing : undefined;
  const hasRun = main.points.some(ran);
  const evidence: ReproEvidence = {
    ...withoutRuns(hasRun ? "ran" : "build-failed", reason),
    verdict,
    regression: edges.regression,
    fixedIn: edges.fixedIn,
    program: workload.source,
    repairs: choice.report.draft.repairs,
    runs: releases.runs(),
    changes: releases.changes().map(([from, to]) => ({ from: from.target.label, to: to.target.label })),
    frames: bug ? libraryFrames(shown(bug).observation, workload) : [],
    switches: bug && !main.points.some(isFlaky) ? await trySwitches(main, bug) : [],
    failureRates: main.points
      .filter(({ samples }) => samples.length > 1 && (options.repeat || samples.length >= RACE_RUNS))
      .map((point) => ({
        runtime: point.target.runtime.version,
        ...(subject && { version: point.target.label }),
        ...failureRate(point),
      })),
    packageComparison,
    branch,
    notes: [...choice.notes, ...notes],
    buildOnly: workload.driver === "build",
    obstructed: isObstructed(main),
    reportedDiagnostics: choice.report.claim.actual.diagnostics,
    environment: {
      platform: PLATFORM,
      language: workload.language,
      optimized: settings.optimize,
      env: settings.env,
      timeLimitMs: engine.toolchain.limits.timeMs,
    },
  };
  if (options.minimize && (hasRun || bug)) await addMinimized(evidence, main, conclusion);
  return evidence;
}

/** The report is about .NET. Where it also speaks of a package's version, that package's versions run too. */
async function surveyFramework(plan: Investigation): Promise<Surveyed> {
  const releases = seriesOfReleases(plan);
  const notes = await surveyReleases(releases, undefined, plan);
  const conclusion = concludeSeries(releases, plan.lineup.focus.version);
  const surveyed = { releases, main: releases, conclusion, edges: conclusion, packageComparison: null, notes };
  return { ...surveyed, ...(await compareMentionedPackage(surveyed, plan)) };
}
