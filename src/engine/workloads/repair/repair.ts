// Takes a candidate from snippets to a program that builds, in a bounded loop over the compiler's errors.
import type { Outline } from "../../../platform/compiler/compiler-protocol.js";
import { applyEdits, remove } from "../../../platform/compiler/edits.js";
import { contentHash } from "../../../platform/support/hash.js";
import { plural, unique } from "../../../platform/support/text.js";
import { errorsOf } from "../../build/compilation.js";
import type { Draft } from "../../judge/case.js";
import { PROGRAM_FILE, type Workload } from "../../model.js";
import { assemble } from "./assemble.js";
import {
  allowExperimental,
  allowUnsafe,
  declareAssigned,
  dropOverride,
  joinProgramClass,
  renameRedeclared,
  returnFromMain,
  widenAccess,
} from "./fixes/declarations.js";
import type { Fix, Fixer, Problem, RepairContext } from "./fixes/fix.js";
import { raiseLanguage } from "./fixes/language.js";
import { addCompanion, importLibraryExtensions, preferLibraryNames } from "./fixes/library.js";
import { defineDump, printBareExpressions, printValues } from "./fixes/printing.js";
import {
  addAspNet,
  addPackagesByConvention,
  addPackagesOfNames,
  addPackagesOfProse,
  addPackagesOfUsings,
  dropUnknownUsings,
} from "./fixes/references.js";
import { addUsings, withUsings } from "./fixes/usings.js";
import type { Snippet } from "./tidy.js";

export const MAX_ROUNDS = 20;

/** In order: the first that has an answer is applied, and the program is compiled again. */
const FIXERS: Fixer[] = [
  addAspNet,
  addPackagesOfUsings,
  defineDump,
  addUsings,
  addCompanion,
  addPackagesOfNames,
  addPackagesOfProse,
  preferLibraryNames,
  importLibraryExtensions,
  addPackagesByConvention,
  dropUnknownUsings,
  joinProgramClass,
  renameRedeclared,
  declareAssigned,
  allowUnsafe,
  widenAccess,
  dropOverride,
  returnFromMain,
  allowExperimental,
  printBareExpressions,
  raiseLanguage,
];

export async function repair(
  snippets: Snippet[],
  base: Workload,
  imports: string[],
  context: RepairContext,
): Promise<Draft> {
  const { engine, target } = context;
  const { compiler } = engine.toolchain;
  const assembled = await assemble(compiler, snippets);
  const repairs = [...snippets.flatMap((snippet) => snippet.repairs), ...assembled.repairs];
  const scaffolding = [...(assembled.runner ?? [])];
  const usings = [...imports];
  const doubts = [
    ...(snippets.some(({ elided }) => elided) ? ["the report leaves some code out"] : []),
    ...(assembled.guessed ? ["the report does not show how its code is called"] : []),
  ];

  let outline =
    (assembled.source === snippets[0]?.source && snippets[0].outline) || (await compiler.outline(assembled.source));
  let workload: Workload = { ...base, driver: assembled.driver, words: outline.words, source: assembled.source };
  workload.debug ||= outline.calls.some(({ receiver }) => receiver === "Debug");
  async function apply(fix: Fix): Promise<void> {
    if (fix.workload.source !== workload.source) outline = await compiler.outline(fix.workload.source);
    workload = fix.workload;
    repairs.push(...fix.repairs);
    if (fix.scaffolding) scaffolding.push(...fix.repairs);
    usings.push(...(fix.usings ?? []));
  }

  if (outline.calls.some(({ receiver, name }) => receiver === "Console" && name.startsWith("Read"))) {
    doubts.push("the program waits for input, and it gets none here");
    await apply(skipKeyPresses(workload, outline));
  }
  await apply({ workload: { ...workload, source: withUsings(workload.source, outline, imports) }, repairs: [] });

  const seen = new Set<string>();
  let errors = errorsOf(await engine.build(workload, target));
  while (errors.length > 0 && seen.size < MAX_ROUNDS) {
    seen.add(contentHash(workload));
    const own = errors.filter(({ file }) => file === PROGRAM_FILE);
    const fix = await firstFix({ ...context, workload, outline, errors: own }, seen);
    if (!fix) break;
    await apply(fix);
    errors = errorsOf(await engine.build(workload, target));
  }

  const printing =
    errors.length === 0 && !context.silent ? await printValues({ ...context, workload, outline }) : undefined;
  if (printing && (await engine.build(printing.workload, target)).assembly) await apply(printing);
  if (usings.length > 0) repairs.unshift(`Added ${plural(unique(usings).length, "using")}`);
  if (workload.aspnet && !base.aspnet) repairs.push("Referenced the ASP.NET Core shared framework");
  return { workload, outline, repairs: unique(repairs), scaffolding, errors, doubts };
}

async function firstFix(problem: Problem, seen: Set<string>): Promise<Fix | undefined> {
  for (const fixer of FIXERS) {
    const fix = await fixer(problem);
    if (fix && !seen.has(contentHash(fix.workload))) return fix;
  }
  return undefined;
}

/** With no terminal, ReadKey throws. Only a pause is dropped, not a call whose key is used or that paces a loop. */
function skipKeyPresses(workload: Workload, { calls }: Outline): Fix {
  const pauses = calls.flatMap(({ receiver, name, statement, inLoop }) =>
    receiver === "Console" && name === "ReadKey" && statement && !inLoop ? [statement] : [],
  );
  const source = applyEdits(
    workload.source,
    pauses.map((pause) => remove(workload.source, pause)),
  );
  return { workload: { ...workload, source }, repairs: pauses.length > 0 ? ["Dropped the wait for a key press"] : [] };
}
