import type { Claim } from "../../report/claims/expectation.js";
import { concreteOf, reportedDiagnostics } from "../../report/claims/expectation.js";
import { judgeRun } from "../judge/judge.js";
import { commentsOf } from "./comments.js";

// Repairs a report's candidates and picks the one to run everywhere: the first that shows the reported behaviour.

import { listed, quote } from "../../platform/support/text.js";
import { readCircumstances } from "../../report/circumstances.js";
import { readClaim } from "../../report/claims/claim.js";

import type { Case, Draft } from "../judge/case.js";

import { type Target, uses, withSettings } from "../model.js";
import type { Observation } from "../observation.js";
import type { Engine } from "../run/engine.js";
import type { CodeBlock } from "./read/blocks.js";
import type { Candidate } from "./read/candidates.js";
import { draftOn, type OfferedCode, type Reading } from "./reading.js";

import type { Snippet } from "./repair/tidy.js";

export interface Choice {
  report: Case;
  candidate: Candidate;
  notes: string[];
  /** Where the code was repaired. */
  target: Target;
  /** A run there that was made in order to choose. */
  probe?: Observation;
}

export interface Variant {
  settings?: Target["settings"];
  note: string[];
}

export const DEBUG_BUILD: Variant = {
  settings: { optimize: false, debug: true },
  note: ["It shows only in a Debug build."],
};
export const FULLY_OPTIMIZED: Variant = {
  settings: { env: { DOTNET_TieredCompilation: "0" } },
  note: ["It shows only in fully optimised code, so tiered compilation was turned off."],
};

export async function choose(
  { candidates, blocks }: OfferedCode,
  reading: Reading,
  targets: Target[],
  engine: Engine,
): Promise<Choice> {
  const choices: Choice[] = [];
  for (const candidate of candidates) {
    const attempt = (snippets: Snippet[]) => prepare({ ...candidate, snippets }, blocks, reading, targets, engine);
    const joined = await attempt(candidate.snippets);
    // A name in common does not prove that two blocks belong together.
    const alone =
      candidate.root && candidate.snippets.length > 1 && !builds(joined) ? await attempt([candidate.root]) : joined;
    const choice = builds(alone) ? alone : joined;
    choices.push(choice);
    const variants = variantsOf(choice.report);
    if (candidates.length === 1 && variants.length === 1) break;
    for (const [index, { settings, note }] of variants.entries()) {
      const report = { ...choice.report, settings };
      const probe = await engine.run(report.draft.workload, withSettings(choice.target, settings));
      const { standing, sure } = judgeRun(probe, report);
      // A later block may be the author's remedy, which can print a reported value by chance.
      if (standing === "bad" && (sure || !choices.slice(0, -1).some(builds)))
        return { ...choice, report, probe, notes: [...choice.notes, ...note] };
      if (index === 0) choices[choices.length - 1] = { ...choice, probe };
      if (probe.outcome !== "ok") break;
    }
  }
  // Where the likeliest block does not build, another stands in only if its run has something to show.
  const shows = ({ probe }: Choice): boolean => probe?.outcome !== "ok" || probe.output !== "";
  const runnable = choices.filter((choice) => builds(choice) && choice.report.draft.workload.driver !== "build");
  const chosen =
    runnable.find((choice) => choices.slice(0, choices.indexOf(choice)).every(builds) || shows(choice)) ?? choices[0];
  if (!chosen) throw new Error("There is no candidate to choose from.");
  if (choices.some((other) => other !== chosen && other.report.draft.errors.length > 0)) {
    chosen.report.draft.doubts.push("other code in the report does not build");
  }
  return chosen;
}

function builds({ report }: Choice): boolean {
  return report.draft.errors.length === 0;
}

async function prepare(
  candidate: Candidate,
  blocks: CodeBlock[],
  reading: Reading,
  targets: Target[],
  engine: Engine,
): Promise<Choice> {
  const { document, packages, versions } = reading;
  const claimOf = (draft: Draft): Claim =>
    readClaim(document, {
      comments: commentsOf(draft),
      isProgram: (block) => blocks.some((code) => code.block === block),
      working: versions.working,
      report: reading.report,
    });
  const isTheBug = (draft: Draft): boolean =>
    draft.errors.some(({ id }) => reportedDiagnostics(claimOf(draft)).includes(id));
  const { draft, target, ignored } = await draftOn(targets, candidate.snippets, reading, engine, isTheBug);
  const notes =
    ignored.length > 0 ? [`Not set, since not on the allow list: ${listed(ignored.map((name) => quote(name)))}.`] : [];
  if (ignored.length > 0) draft.doubts.push("the report sets variables that are not set here");

  if (packages.refused.length + packages.missing.length > 0) draft.doubts.push("it ran without some of its packages");
  const claim = claimOf(draft);
  if (candidate.inline && concreteOf(claim, "expected").length === 0)
    draft.doubts.push("the code is only an expression from a sentence");
  if (concreteOf(claim, "actual").some(({ check }) => check.kind === "hangs"))
    draft.workload = { ...draft.workload, mayHang: true };
  const report = { draft, claim, versions, circumstances: readCircumstances(document) };
  return { report, candidate, notes, target };
}

/** The ways of running that are worth a try, the plain one first. */
function variantsOf({ draft, claim, circumstances }: Case): Variant[] {
  const { workload } = draft;
  const variants: Variant[] = [{ note: [] }];
  if (draft.errors.length > 0 || claim.expectations.every(({ check }) => check.kind === "mentions")) return variants;
  if (
    (circumstances.mentionsOptimization || workload.source.includes("Fuzzlyn")) &&
    !workload.env.DOTNET_TieredCompilation
  ) {
    variants.push(FULLY_OPTIMIZED);
  }
  if (
    circumstances.mentionsGenerator &&
    !workload.configurationGenerator &&
    uses(workload, "ConfigurationBuilder", "IConfiguration", "Configuration")
  ) {
    variants.push({
      settings: { configurationGenerator: true },
      note: ["It shows only with the configuration binding generator, so that was turned on."],
    });
  }
  if (circumstances.mentionsDebugBuild && workload.optimize) variants.push(DEBUG_BUILD);
  return variants;
}

export function inVariant({ report, candidate, notes, target }: Choice, { settings, note }: Variant): Choice {
  const env = { ...report.settings?.env, ...settings?.env };
  return {
    report: { ...report, settings: { ...report.settings, ...settings, env } },
    candidate,
    target,
    notes: [...notes, ...note],
  };
}
