// The reporter's own statement of what should hold.
import { textOf } from "../../../platform/compiler/edits.js";
import { quote } from "../../../platform/support/text.js";
import type { Observation } from "../../observation.js";
import type { Draft } from "../case.js";
import type { SeenRun } from "../seen.js";
import type { CheckOf, Match } from "./match.js";
import { DETAIL, MISMATCH, matched, UNKNOWN } from "./match.js";
import { plainValue } from "./value.js";

const PRINTED = /^(?:.*\W)?expected ?[:=] ?(.+?)[,;]?[ \n](?:but )?(?:actual|got) ?[:=] ?(.+)$/gim;

export function matchAssertion(_: CheckOf<"fails-assertion">, run: SeenRun): Match {
  const { observation, draft } = run;
  if (isAssertion(observation)) return matched("fails its assertion", DETAIL.kind);
  if (observation.outcome !== "ok") return UNKNOWN;
  const printed = [...run.lines.join("\n").matchAll(PRINTED)];
  const unequal = printed.find(([, expected = "", actual = ""]) => plainValue(expected) !== plainValue(actual));
  // "Expected: a date" is a remark, and no value to compare.
  const shapeOf = (text = ""): string =>
    plainValue(text)
      .replace(/^(true|false)$/, "?")
      .replace(/[-\d.]+/g, "0")
      .replace(/[a-z]+/gi, "a");
  if (unequal)
    return shapeOf(unequal[1]) === shapeOf(unequal[2]) ? matched(`prints ${quote(unequal[0])}`, DETAIL.kind) : UNKNOWN;
  return printed.length > 0 || (assertionsOf(draft).length > 0 && observation.output.trim() !== "No test ran.")
    ? MISMATCH
    : UNKNOWN;
}

export function isAssertion({ exception, detail = "" }: Observation): boolean {
  return (
    /^Xunit\.Sdk\.|Assert\w*Exception$/.test(exception?.type ?? "") ||
    /^Process terminated\.\s+Assertion failed/i.test(detail)
  );
}

/** The source of each. */
export function assertionsOf({ outline, workload }: Draft): string[] {
  return outline.calls
    .filter(({ receiver, name }) => /Assert$/.test(receiver) || /^(Assert$|Should)/.test(name))
    .map((call) => textOf(workload.source, call.statement ?? call));
}
