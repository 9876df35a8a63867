import { PROGRAM_FILE } from "../../model.js";
import type { SeenRun } from "../seen.js";
import type { CheckOf, Match } from "./match.js";
import { DETAIL, MISMATCH, matched, UNKNOWN } from "./match.js";

// An unknown name in the snippet itself means that a part of it is missing.
const INCOMPLETE = /^CS(0103|0246|0234|0117|1061|100\d|1513|5001)$/;

export function matchDiagnoses(
  { id }: CheckOf<"diagnoses">,
  { observation: { diagnostics, outcome } }: SeenRun,
): Match {
  // A generator complains of a type that is missing just as of one that it cannot handle.
  const isIncomplete = diagnostics.some((one) => one.file === PROGRAM_FILE && INCOMPLETE.test(one.id));
  const same = isIncomplete ? undefined : diagnostics.find((one) => one.id === id);
  if (same) return matched(`gets ${same.severity} ${same.id}`, DETAIL.wording);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const generated = errors.every(({ file }) => file.endsWith(".g.cs")) ? errors[0] : undefined;
  if (id === undefined && generated) return matched(`fails to build in generated code (${generated.id})`, DETAIL.part);
  return outcome === "build-error" ? UNKNOWN : MISMATCH;
}
