// Runs the chosen program along its axes, follows up on what that shows, and writes down the evidence.

import { libraryFrames } from "../../engine/judge/frames.js";
import { settingsOf } from "../../engine/model.js";
import { isObstructed } from "../../engine/search/conclusion.js";
import { failureRate, isFlaky, RACE_RUNS } from "../../engine/search/repeat.js";
import { ran, shown } from "../../engine/search/series.js";
import { PLATFORM } from "../../platform/runtimes/runtime-install.js";
import { reportedDiagnostics } from "../../report/claims/expectation.js";
import { type ReproEvidence, withoutRuns } from "./evidence.js";
import { addMinimized } from "./experiments/reduce.js";
import { trySwitches } from "./experiments/switches.js";
import { runModes } from "./modes.js";
import type { Plan } from "./plan.js";
import { surveyThoroughly } from "./survey.js";

export async function investigate(first: Plan): Promise<ReproEvidence> {
  const { plan, surveyed } = await surveyThoroughly(first);
  const { choice, options, engine, subject } = plan;
  const { releases, main, conclusion, edges, packageComparison, branch = null, notes } = surveyed;
  const { workload } = main;
  const modes = await runModes(surveyed, plan);
  const { verdict, reason, basis } = modes.verdict ?? conclusion;
  const { failing } = conclusion;
  const files = { ...workload.helpers, ...workload.files };
  const settings = settingsOf(workload, choice.report);
  const bug = conclusion.verdict === "reproduced" ? failing : undefined;
  const hasRun = main.points.some(ran);
  const evidence: ReproEvidence = {
    ...withoutRuns(hasRun ? "ran" : "build-failed", reason),
    verdict,
    basis,
    regression: edges.regression,
    fixedIn: edges.fixedIn,
    program: workload.source,
    ...(Object.keys(files).length > 0 && { files }),
    language: workload.builder?.kind === "project" ? undefined : workload.builder?.kind,
    modes: modes.runs,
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
    reportedDiagnostics: reportedDiagnostics(choice.report.claim),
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
