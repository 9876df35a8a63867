// Repairs a report's candidates and picks the one to run everywhere: the first that shows the reported behaviour.

import type { Observation } from "../../features/repro/evidence.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { listed, quote } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import { readCircumstances } from "../../report/circumstances.js";
import { readClaim } from "../../report/claims/claim.js";
import { saysAnything } from "../../report/claims/expectation.js";
import type { Block, Document } from "../../report/document.js";
import { readEnvironment } from "../../report/environment.js";
import type { StatedProject } from "../../report/project.js";
import type { NamedVersions } from "../../report/versions.js";
import { PackageUnavailable } from "../build/packages.js";
import type { Case } from "../judge/case.js";
import { judgeRun } from "../judge/standing.js";
import { uses, type Workload } from "../model.js";
import type { Engine } from "../run/engine.js";
import type { Lineup } from "../targets/releases.js";
import type { Candidate } from "./read/candidates.js";
import { commentsOf, type Draft, repair } from "./repair/repair.js";
import type { Snippet } from "./repair/tidy.js";
import type { RequestedPackages } from "./requested-packages.js";
import { baseWorkload } from "./settings.js";

export interface Reading {
  document: Document;
  candidates: Candidate[];
  /** The blocks that are C#, and so not output. */
  sourceBlocks: Set<Block>;
  project: StatedProject;
  packages: RequestedPackages;
  versions: NamedVersions;
  silent?: boolean;
}

export interface Choice {
  report: Case;
  candidate: Candidate;
  notes: string[];
  /** A run that was made in order to choose. */
  probe?: { runtime: Runtime; attempt: Observation };
}

interface Variant {
  program: Workload;
  note: string[];
}

export async function choose(
  reading: Reading,
  lineup: Lineup,
  engine: Engine,
  allowedPackages: readonly string[],
): Promise<Choice> {
  const choices: Choice[] = [];
  for (const candidate of reading.candidates) {
    const attempt = (snippets: Snippet[]) =>
      prepare({ ...candidate, snippets }, reading, lineup, engine, allowedPackages);
    const joined = await attempt(candidate.snippets);
    // A name in common does not prove that two blocks belong together.
    const alone =
      candidate.root && candidate.snippets.length > 1 && !builds(joined) ? await attempt([candidate.root]) : joined;
    const { runtime, ...choice } = builds(alone) ? alone : joined;
    choices.push(choice);
    const variants = variantsOf(choice.report);
    if (reading.candidates.length === 1 && variants.length === 1) break;
    for (const [index, { program, note }] of variants.entries()) {
      const report = { ...choice.report, draft: { ...choice.report.draft, program } };
      const probe = { runtime, attempt: await engine.run(program, runtime) };
      if (judgeRun(probe.attempt, report).standing === "bad")
        return { ...choice, report, probe, notes: [...choice.notes, ...note] };
      if (index === 0) choices[choices.length - 1] = { ...choice, probe };
      if (probe.attempt.outcome !== "ok") break;
    }
  }
  // Where the likeliest block does not build, another stands in only if its run has something to show.
  const shows = ({ probe }: Choice): boolean => probe?.attempt.outcome !== "ok" || probe.attempt.output !== "";
  const runnable = choices.filter((choice) => builds(choice) && choice.report.draft.program.entry !== "none");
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
  { document, project, packages, versions, sourceBlocks, silent }: Reading,
  { focus, newest }: Lineup,
  engine: Engine,
  allowedPackages: readonly string[],
): Promise<Choice & { runtime: Runtime }> {
  const stated = readEnvironment(
    document,
    candidate.snippets.flatMap(({ outline }) => outline.strings),
  );
  const release = versions.failing.length > 0 ? Math.max(...versions.failing.map(majorOf)) : undefined;
  const base = { ...baseWorkload(project, release, stated.env), packages: packages.usable };
  const reportText = `${document.title}\n${document.parts.map(({ text }) => text).join("\n")}`;
  const repairOn = (runtime: Runtime): Promise<Draft> =>
    repair(candidate.snippets, base, project.usings, { engine, runtime, allowedPackages, reportText, silent });

  // The code may need a newer release than the one that the report seems to name.
  const first = await repairOn(focus).catch((error: unknown) => {
    if (error instanceof PackageUnavailable && focus !== newest) return undefined;
    throw error;
  });
  const claimOf = (draft: Draft) => readClaim(document, commentsOf(draft), (block) => sourceBlocks.has(block));
  const isTheBug = (draft: Draft): boolean =>
    draft.errors.some(({ id }) => claimOf(draft).actual.diagnostics.includes(id));
  const settled = first && (first.errors.length === 0 || focus === newest || isTheBug(first));
  const second = settled ? first : await repairOn(newest);
  const draft = first && first.errors.length <= second.errors.length ? first : second;

  const notes =
    stated.ignored.length > 0
      ? [`Not set, since not on the allow list: ${listed(stated.ignored.map((name) => quote(name)))}.`]
      : [];
  if (stated.ignored.length > 0) draft.doubts.push("the report sets variables that are not set here");
  if (candidate.inline) draft.doubts.push("the code is only an expression from a sentence");
  if (packages.refused.length + packages.missing.length > 0) draft.doubts.push("it ran without some of its packages");
  const report = { draft, claim: claimOf(draft), versions, circumstances: readCircumstances(document) };
  return { report, candidate, notes, runtime: draft === first ? focus : newest };
}

/** The ways of running that are worth a try, the plain one first. */
function variantsOf({ draft, claim, circumstances }: Case): Variant[] {
  const { program } = draft;
  const variants: Variant[] = [{ program, note: [] }];
  if (draft.errors.length > 0 || !(saysAnything(claim.actual) || saysAnything(claim.expected))) return variants;
  if (
    (circumstances.mentionsOptimization || program.source.includes("Fuzzlyn")) &&
    !program.env.DOTNET_TieredCompilation
  ) {
    const env = { ...program.env, DOTNET_TieredCompilation: "0" };
    variants.push({
      program: { ...program, env },
      note: ["It shows only in fully optimised code, so tiered compilation was turned off."],
    });
  }
  if (
    circumstances.mentionsGenerator &&
    !program.configurationGenerator &&
    uses(program, "ConfigurationBuilder", "IConfiguration", "Configuration")
  ) {
    variants.push({
      program: { ...program, configurationGenerator: true },
      note: ["It shows only with the configuration binding generator, so that was turned on."],
    });
  }
  if (circumstances.mentionsDebugBuild && program.optimize) variants.push(debugVariant(program));
  return variants;
}

function debugVariant(program: Workload): Variant {
  return { program: { ...program, optimize: false, debug: true }, note: ["It shows only in a Debug build."] };
}

export function inDebugBuild({ report, candidate, notes }: Choice): Choice {
  const { program, note } = debugVariant(report.draft.program);
  return { report: { ...report, draft: { ...report.draft, program } }, candidate, notes: [...notes, ...note] };
}
