// Repairs a report's candidates and picks the one to run everywhere: the first that shows the reported behaviour.

import { listed, quote } from "../../platform/support/text.js";
import { readCircumstances } from "../../report/circumstances.js";
import { readClaim } from "../../report/claims/claim.js";
import { concreteOf, reportedDiagnostics } from "../../report/claims/expectation.js";
import type { Block } from "../../report/document.js";
import { dataFilesOf, fileNameOf } from "../../report/files.js";
import type { Case, Draft } from "../judge/case.js";
import { judgeRun } from "../judge/judge.js";
import { PROGRAM_FILE, type Target, uses, withSettings } from "../model.js";
import type { Observation } from "../observation.js";
import type { Engine } from "../run/engine.js";
import { commentsOf } from "./comments.js";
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

const IMPLICIT_USINGS = ["", ".Collections.Generic", ".IO", ".Linq", ".Net.Http", ".Threading", ".Threading.Tasks"]
  .map((name) => `global using System${name};\n`)
  .join("");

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
    const apart = await asSeparateFiles(candidate, blocks, reading, targets, engine);
    const joined = apart ?? (await attempt(candidate.snippets));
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

/** Blocks that are named as source files of their own stay apart, where they build so. */
async function asSeparateFiles(
  candidate: Candidate,
  blocks: CodeBlock[],
  reading: Reading,
  targets: Target[],
  engine: Engine,
): Promise<Choice | undefined> {
  const named = blocks.flatMap((code) => {
    const name = fileNameOf(code.block);
    const declaresOnly = code.outline.items.every(({ kind }) =>
      ["using", "attribute", "namespace", "type", "interface"].includes(kind),
    );
    return name?.endsWith(".cs") &&
      name !== PROGRAM_FILE &&
      code !== candidate.root &&
      declaresOnly &&
      candidate.snippets.includes(code)
      ? [{ name, code }]
      : [];
  });
  if (named.length === 0) return undefined;
  const helpers = {
    ...Object.fromEntries(named.map(({ name, code }) => [name, code.source])),
    "GlobalUsings.cs": IMPLICIT_USINGS,
  };
  const snippets = candidate.snippets.filter((snippet) => !named.some(({ code }) => code === snippet));
  const choice = await prepare({ ...candidate, snippets }, blocks, { ...reading, helpers }, targets, engine);
  return builds(choice) ? choice : undefined;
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
  const isProgram = (block: Block): boolean => blocks.some((code) => code.block === block);
  const isTheBug = (draft: Draft): boolean =>
    draft.errors.some(({ id }) => reportedDiagnostics(caseOf(draft, reading, isProgram).claim).includes(id));
  const { draft, target, ignored } = await draftOn(targets, candidate.snippets, reading, engine, isTheBug);
  const notes =
    ignored.length > 0 ? [`Not set, since not on the allow list: ${listed(ignored.map((name) => quote(name)))}.`] : [];
  if (ignored.length > 0) draft.doubts.push("the report sets variables that are not set here");

  if (reading.packages.refused.length + reading.packages.missing.length > 0)
    draft.doubts.push("it ran without some of its packages");
  const report = caseOf(draft, reading, isProgram);
  if (candidate.inline && concreteOf(report.claim, "expected").length === 0)
    draft.doubts.push("the code is only an expression from a sentence");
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

/** A program together with what its report says of it. */
export function caseOf(
  draft: Draft,
  { document, versions, report }: Reading,
  isProgram: (block: Block) => boolean,
): Case {
  const data = [...dataFilesOf(document).values()];
  const sources = {
    comments: commentsOf(draft),
    isProgram: (block: Block) => isProgram(block) || data.includes(block),
    working: versions.working,
    report,
  };
  const claim = readClaim(document, sources);
  const mayHang = concreteOf(claim, "actual").some(({ check }) => check.kind === "hangs");
  return {
    draft: mayHang ? { ...draft, workload: { ...draft.workload, mayHang } } : draft,
    claim,
    versions,
    circumstances: readCircumstances(document),
  };
}
