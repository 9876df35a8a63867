import type { Diagnostic, Outline } from "../../../../platform/compiler/compiler-protocol.js";
import { applyEdits, type Edit } from "../../../../platform/compiler/edits.js";
import type { Target, Workload } from "../../../model.js";
import type { Engine } from "../../../run/engine.js";
import type { LibraryHints } from "../../library-hints.js";

export interface RepairContext {
  engine: Engine;
  target: Target;
  /** The report's text. A namespace that it mentions is the likelier one. */
  reportText: string;
  /** Adds no printing to a program that prints nothing: that would change what is studied. */
  silent?: boolean;
  library?: LibraryHints;
}

export interface Problem extends RepairContext {
  workload: Workload;
  outline: Outline;
  /** Those in the program's own file. */
  errors: Diagnostic[];
}

export interface Fix {
  workload: Workload;
  /** What to tell the reader. */
  repairs: string[];
  usings?: string[];
  /** It only makes the program print. */
  scaffolding?: boolean;
}

/** Answers one kind of compiler error, or declines. */
export type Fixer = (problem: Problem) => Fix | undefined | Promise<Fix | undefined>;

export function edited(workload: Workload, edits: Edit[], ...repairs: string[]): Fix | undefined {
  if (edits.length === 0) return undefined;
  return { workload: { ...workload, source: applyEdits(workload.source, edits) }, repairs };
}

export function withId(errors: Diagnostic[], ...ids: string[]): Diagnostic[] {
  return errors.filter(({ id }) => ids.includes(id));
}

const UNKNOWN_NAME = ["CS0103", "CS0246", "CS0305", "CS0308", "CS0616", "CS0118", "CS0234", "CS1069"];
// No such member, or one that does not fit: an extension method may be meant.
const UNKNOWN_MEMBER = ["CS1061", "CS1929", "CS7036", "CS1501", "CS0411", "CS1955", "CS0117"];

export function unknownNames(errors: Diagnostic[]): NonNullable<Diagnostic["name"]>[] {
  return errors.flatMap(({ id, name, owner }) => {
    if (!name || (owner?.kind === "using" && owner.target?.includes("."))) return [];
    return (name.role === "member" ? [...UNKNOWN_MEMBER, "CS0234"] : UNKNOWN_NAME).includes(id) ? [name] : [];
  });
}
