// Takes a candidate from snippets to a program that builds, in a bounded loop over the compiler's errors.
import type { Diagnostic, Outline } from "../../../platform/compiler/compiler-protocol.js";
import { applyEdits, remove, textOf } from "../../../platform/compiler/edits.js";
import { contentHash } from "../../../platform/support/hash.js";
import { plural, unique } from "../../../platform/support/text.js";
import { PROGRAM_FILE, type Workload } from "../../model.js";
import { errorsOf } from "../../run/engine.js";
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
import { defineDump, printBareExpressions, printValues } from "./fixes/printing.js";
import {
  addAspNet,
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
  addPackagesOfNames,
  addPackagesOfProse,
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

export interface Draft {
  program: Workload;
  outline: Outline;
  repairs: string[];
  /** Empty when the program builds. */
  errors: Diagnostic[];
  /** Reasons why a clean run would not show that the bug is absent. */
  doubts: string[];
}

export async function repair(
  snippets: Snippet[],
  base: Workload,
  imports: string[],
  context: RepairContext,
): Promise<Draft> {
  const { engine, runtime } = context;
  const { compiler } = engine.toolchain;
  const assembled = await assemble(compiler, snippets);
  const repairs = [...snippets.flatMap((snippet) => snippet.repairs), ...assembled.repairs];
  const usings = [...imports];
  const doubts = [
    ...(snippets.some(({ elided }) => elided) ? ["the report leaves some code out"] : []),
    ...(assembled.guessed ? ["the report does not show how its code is called"] : []),
  ];

  let outline =
    (assembled.source === snippets[0]?.source && snippets[0].outline) || (await compiler.outline(assembled.source));
  let program: Workload = { ...base, entry: assembled.entry, words: outline.words, source: assembled.source };
  program.debug ||= outline.calls.some(({ receiver }) => receiver === "Debug");
  async function apply(fix: Fix): Promise<void> {
    if (fix.program.source !== program.source) outline = await compiler.outline(fix.program.source);
    program = fix.program;
    repairs.push(...fix.repairs);
    usings.push(...(fix.usings ?? []));
  }

  if (outline.calls.some(({ receiver, name }) => receiver === "Console" && name.startsWith("Read"))) {
    doubts.push("the program waits for input, and it gets none here");
    await apply(skipKeyPresses(program, outline));
  }
  await apply({ program: { ...program, source: withUsings(program.source, outline, imports) }, repairs: [] });

  const seen = new Set<string>();
  let errors = errorsOf(await engine.build(program, runtime));
  while (errors.length > 0 && seen.size < MAX_ROUNDS) {
    seen.add(contentHash(program));
    const own = errors.filter(({ file }) => file === PROGRAM_FILE);
    const fix = await firstFix({ ...context, program, outline, errors: own }, seen);
    if (!fix) break;
    await apply(fix);
    errors = errorsOf(await engine.build(program, runtime));
  }

  const printing =
    errors.length === 0 && !context.silent ? await printValues({ ...context, program, outline }) : undefined;
  if (printing && (await engine.build(printing.program, runtime)).assembly) await apply(printing);
  if (usings.length > 0) repairs.unshift(`Added ${plural(unique(usings).length, "using")}`);
  if (program.aspnet && !base.aspnet) repairs.push("Referenced the ASP.NET Core shared framework");
  return { program, outline, repairs: unique(repairs), errors, doubts };
}

async function firstFix(problem: Problem, seen: Set<string>): Promise<Fix | undefined> {
  for (const fixer of FIXERS) {
    const fix = await fixer(problem);
    if (fix && !seen.has(contentHash(fix.program))) return fix;
  }
  return undefined;
}

/** With no terminal, ReadKey throws. Only a pause is dropped, not a call whose key is used or that paces a loop. */
function skipKeyPresses(program: Workload, { calls }: Outline): Fix {
  const pauses = calls.flatMap(({ receiver, name, statement, inLoop }) =>
    receiver === "Console" && name === "ReadKey" && statement && !inLoop ? [statement] : [],
  );
  const source = applyEdits(
    program.source,
    pauses.map((pause) => remove(program.source, pause)),
  );
  return { program: { ...program, source }, repairs: pauses.length > 0 ? ["Dropped the wait for a key press"] : [] };
}

export function commentsOf({ program, outline }: Draft): string[] {
  return outline.comments.map((span) => textOf(program.source, span));
}
