// Runs a program along its axes, and looks further before it calls the bug absent.
import { settingsOf, withSettings } from "../../engine/model.js";
import { concludeSeries } from "../../engine/search/conclusion.js";
import { ran, standingOf } from "../../engine/search/series.js";
import { DEBUG_BUILD, FULLY_OPTIMIZED, inVariant } from "../../engine/workloads/choose.js";
import { listed } from "../../platform/support/text.js";
import { surveyLibrary } from "./library.js";
import { compareMentionedPackage } from "./mentioned-package.js";
import type { Plan, Surveyed } from "./plan.js";
import { seriesOfReleases, surveyReleases } from "./releases.js";

export async function surveyThoroughly(plan: Plan): Promise<{ plan: Plan; surveyed: Surveyed }> {
  const surveyed = await survey(plan);
  const { main, conclusion } = surveyed;
  const { optimize, env } = settingsOf(main.workload, main.report);
  const isAbsent = conclusion.verdict === "not-reproduced";
  const isUnseen =
    isAbsent ||
    (main.report.circumstances.mentionsOptimization &&
      main.points.every((point) => standingOf(point) !== "bad") &&
      main.points.some((point) => standingOf(point) === "good"));
  // Reporters get a Debug build unless they ask, and wrong machine code may show only once it is fully optimised.
  const variants =
    isUnseen && optimize ? [DEBUG_BUILD, ...(env.DOTNET_TieredCompilation ? [] : [FULLY_OPTIMIZED])] : [];
  const targets = main.points.filter(ran).map(({ target }) => target);
  for (const variant of variants) {
    const runs = await Promise.all(
      targets.map(async (target) =>
        main.judge(await plan.engine.run(main.workload, withSettings(target, variant.settings)), target),
      ),
    );
    if (!runs.some(({ judgement }) => judgement.standing === "bad")) continue;
    const varied = { ...plan, choice: inVariant(plan.choice, variant) };
    return { plan: varied, surveyed: await survey(varied) };
  }
  if (!isAbsent) return { plan, surveyed };
  const { failing } = main.report.versions;
  const labels = targets.map(({ label }) => label);
  const named = labels.filter((label) => failing.some((version) => main.numbering.covers(version, label)));
  const shown = named.length > 0 ? named : labels;
  const versions =
    shown.length > 4 ? `${shown.length} ${main.numbering.noun}s from ${shown[0]} to ${shown.at(-1)}` : listed(shown);
  const builds = optimize
    ? `in Release and Debug builds${variants.includes(FULLY_OPTIMIZED) ? ", and with tiered compilation off" : ""}`
    : "in a Debug build";
  return {
    plan,
    surveyed: {
      ...surveyed,
      conclusion: { ...conclusion, reason: `${conclusion.reason} It was tried on ${versions}, ${builds}.` },
    },
  };
}

function survey(plan: Plan): Promise<Surveyed> {
  return plan.subject ? surveyLibrary(plan.subject, plan) : surveyFramework(plan);
}

/** The report is about .NET. Where it also speaks of a package's version, that package's versions run too. */
async function surveyFramework(plan: Plan): Promise<Surveyed> {
  const releases = seriesOfReleases(plan);
  const notes = await surveyReleases(releases, undefined, plan);
  const conclusion = concludeSeries(releases, plan.lineup.focus.version);
  const surveyed = { releases, main: releases, conclusion, edges: conclusion, packageComparison: null, notes };
  return { ...surveyed, ...(await compareMentionedPackage(surveyed, plan)) };
}
