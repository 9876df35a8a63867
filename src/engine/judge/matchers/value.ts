import { capitalized, hasToken, quote } from "../../../platform/support/text.js";
import type { Check, Place } from "../../../report/claims/expectation.js";
import type { SeenRun } from "../seen.js";
import { linesOf } from "../seen.js";
import type { CheckOf, Match, Matched } from "./match.js";
import { DETAIL, MISMATCH, matched, UNKNOWN } from "./match.js";

const LONGEST_SHORT_VALUE = 5;
const MOST_LINES_WITH_CONTRAST = 6;
// A program's "expected 5" is its author's statement, and no result.
const OWN_EXPECTATION =
  /\(?\b(?:expected|expecting|should be|wanted|want)\b(?: \w+(?= ?[:=]))? ?[:=]? ?.*?(?=\)|[,;|] |\b(?:actual|got|but)\b|$)\)?/gi;

export function matchValue({ text, place, loose }: CheckOf<"value">, run: SeenRun, rivals: Check[]): Match {
  const [said = ""] = linesOf(text);
  const value = plainValue(said);
  const ended = run.observation.outcome === "ok";
  if (value === "") {
    const isEmpty = /^\n$|^(""|''|\[\])\s*$/.test(run.observation.output);
    return isEmpty && !loose ? matched("prints an empty string", DETAIL.kind, "") : UNKNOWN;
  }
  const placed = place && linesAt(place, run.lines);
  const lines = (placed ?? run.lines)
    .map(
      (line) =>
        line.replace(OWN_EXPECTATION, "").replace(/^[,; ]+|[,; ]+$/g, "") ||
        (/\b(expect|should|want)/i.test(line) ? "" : line),
    )
    .filter((line) => line !== "");
  const prints = (detail: Matched["detail"], shown = said): Match => matched(`prints ${quote(shown)}`, detail, value);
  if (lines.length === 0) return UNKNOWN;
  if (lines.length === 1 && plainValue(lines[0] ?? "") === value) return prints(DETAIL.whole, lines[0]);
  if (
    lines.length > 1 &&
    [" ", ", ", ",", " / ", "\\n"].some(
      (joiner) => lines.map(plainValue).join(joiner) === value.replace(/\b(True|False)\b/g, plainValue),
    )
  )
    return prints(DETAIL.whole);

  const isLong = value.length > LONGEST_SHORT_VALUE;
  const isOn = (line: string): boolean =>
    plainValue(line) === value ||
    tailsOf(line).includes(value) ||
    line.split(", ").every((part) => plainValue(part) === value);
  const isWithinLine = (line: string): boolean =>
    !loose &&
    hasToken(withoutLiterals(line, run).replace(/\b(True|False)\b/g, plainValue), value) &&
    (isLong || /^(-?[\d.]+|true|false|null)$/.test(value));
  const isInMarkup =
    !loose && value.length >= 8 && /[{[<]/.test(value) && squash(lines.join("")).includes(squash(value));
  const [on, within] = [lines.filter(isOn), lines.filter(isWithinLine)];
  if (on.length + within.length === 0 && !isInMarkup)
    return ended &&
      !loose &&
      value !== "null" &&
      !lines.some((line) => hasToken(line.toLowerCase(), value.toLowerCase()))
      ? MISMATCH
      : UNKNOWN;
  const shown = /^(true|false)$/.test(value) ? capitalized(value) : said;
  if (isLong) return prints(on.length > 0 || isInMarkup ? DETAIL.wording : DETAIL.kind, shown);
  // A `0` or a `true` somewhere in a long output proves nothing.
  const isContrasted = rivals.some((rival) => rival.kind === "value" && !rival.loose);
  const isCommon = value.length < 3 || /^(-?[\d.]+|true|false|null)$/.test(value);
  const isOnlyNumber =
    lines.length === 1 &&
    withoutLiterals(lines[0] ?? "", run)
      .trim()
      .split(/[ ,]+/).length === 1;
  if (
    on.length === lines.length ||
    isOnlyNumber ||
    (isContrasted && (lines.length <= MOST_LINES_WITH_CONTRAST || !isCommon))
  )
    return prints(DETAIL.kind, shown);
  return UNKNOWN;
}

function linesAt(place: Place, lines: string[]): string[] | undefined {
  if ("line" in place) return lines.length === place.of ? lines.slice(place.line, place.line + 1) : undefined;
  const named = lines.filter((line) => line.startsWith(place.name) && /^ ?[:=]/.test(line.slice(place.name.length)));
  return named.length > 0 ? named : undefined;
}

/** What is left of a line once the program's own words are taken out. */
function withoutLiterals(line: string, { draft }: SeenRun): string {
  const labels = draft.outline.strings
    .flatMap((text) => text.split(/\{[^{}]*\}/))
    .map((text) => text.trim())
    .filter((text) => text.length >= 3 && /[a-z]/i.test(text));
  return labels.sort((a, b) => b.length - a.length).reduce((rest, label) => rest.replaceAll(label, " "), line);
}

/** What follows each label of a line, as `3` does in `count: 3`. */
export function tailsOf(line: string): string[] {
  return [...line.matchAll(/(?::|=>?|->| is) |(?<=\w)=/g)].map((match) =>
    plainValue(line.slice(match.index + match[0].length)),
  );
}

/** Without its quotes, and with `True` as people write it. */
export function plainValue(text: string): string {
  const value = text.replace(/^(["'])([^"']*)\1$/, "$2");
  return /^(true|false|null)$/i.test(value) ? value.toLowerCase() : value;
}

export function squash(text: string): string {
  return text.replace(/\s+/g, "");
}
