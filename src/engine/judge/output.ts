// Compares what a run printed with the outputs and values of a claim.

import { quote } from "../../platform/support/text.js";
import type { Claim } from "../../report/claims/claim.js";
import type { Expectation } from "../../report/claims/expectation.js";
import { plainSpaces } from "../../report/decode.js";
import { bad, good, type Judgement } from "./case.js";
import { maskAlwaysNoisy } from "./noise.js";

const MAX_LINES = 400;
const OPPOSITES: Record<string, string> = { true: "false", false: "true" };

export function matchOutput(output: string, claim: Claim): Judgement | undefined {
  const printed = linesOf(output);
  if (printed.length === 0) return undefined;
  return matchBlocks(printed, claim) ?? matchValues(printed, claim);
}

function linesOf(text: string): string[] {
  return maskAlwaysNoisy(plainSpaces(text.slice(0, 100_000)))
    .split("\n")
    .map((line) => line.replace(/\s+/g, " ").trim())
    .filter((line) => line !== "" && !/^(\.{3}|…|(\S*[$>] ?)?dotnet (run|\S+\.dll).*)$/.test(line))
    .slice(0, MAX_LINES);
}

function squash(lines: string[]): string {
  return lines.join("").replaceAll(" ", "");
}

interface Fit {
  lines: string[];
  /** The share of the block that the run printed, in order. */
  covered: number;
  /** Lower when the run printed more besides. */
  closeness: number;
}

function bestFit(printed: string[], side: Expectation): Fit | undefined {
  // Values may be listed one by one, in the order in which they are printed.
  const listed = side.values.length === printed.length && side.values.every((value, index) => value === printed[index]);
  const fits = [...side.outputs, ...(listed ? [side.values.join("\n")] : [])]
    .map(linesOf)
    .filter((lines) => lines.length > 1)
    .map((lines) => {
      // People indent JSON and XML by hand.
      const inside = /^[[{<]/.test(lines[0] ?? "") && squash(printed).includes(squash(lines));
      const shared = inside ? lines.length : commonLines(lines, printed);
      return { lines, covered: shared / lines.length, closeness: shared / (lines.length + printed.length) };
    });
  return fits.sort((a, b) => b.covered - a.covered || b.closeness - a.closeness)[0];
}

function matchBlocks(printed: string[], claim: Claim): Judgement | undefined {
  const actual = bestFit(printed, claim.actual);
  const expected = bestFit(printed, claim.expected);
  const shows = (own: Fit | undefined, other: Fit | undefined): boolean => {
    if (!own) return false;
    if (own.covered === 1) return !other || other.covered < 1 || own.closeness > other.closeness;
    // Short of all of it, the lines that tell the two sides apart have to be there.
    const telling = other ? own.lines.filter((line) => !other.lines.includes(line)) : [];
    if (!other) return own.covered >= 0.9;
    return (
      own.covered >= 0.6 &&
      own.covered > other.covered &&
      telling.length > 0 &&
      telling.every((line) => printed.includes(line))
    );
  };
  // Beside the failing case there is often a control, which prints the expected lines too.
  const beside = actual?.covered === 1 && actual.lines.some((line) => expected?.lines.includes(line) === false);
  if (beside || shows(actual, expected)) return bad("prints the output that the report shows");
  return shows(expected, actual)
    ? {
        ...good("prints the expected output", actual !== undefined || claim.actual.values.length === 0),
        printsExpected: true,
      }
    : undefined;
}

function commonLines(a: string[], b: string[]): number {
  let row = new Array<number>(b.length + 1).fill(0);
  for (const line of a) {
    const next = [0];
    for (const [index, other] of b.entries()) {
      next.push(line === other ? (row[index] ?? 0) + 1 : Math.max(row[index + 1] ?? 0, next[index] ?? 0));
    }
    row = next;
  }
  return row.at(-1) ?? 0;
}

function valuesOf(side: Expectation): string[] {
  const oneLiners = side.outputs.map(linesOf).flatMap((lines) => (lines.length === 1 ? lines : []));
  return [...oneLiners, ...side.values.flatMap(linesOf)].map(plainValue);
}

function plainValue(text: string): string {
  const value = text.replace(/^(["'])(.*)\1$/, "$2");
  return /^(true|false|null)$/i.test(value) ? value.toLowerCase() : value;
}

function matchValues(all: string[], claim: Claim): Judgement | undefined {
  const [saidActual, saidExpected] = [valuesOf(claim.actual), valuesOf(claim.expected)];
  const own = (said: string[], other: string[]): string[] => {
    const implied = said.length === 0 ? other.flatMap((value) => OPPOSITES[value] ?? []) : [];
    return [...said, ...implied].filter((value) => !other.includes(value));
  };
  const [actual, expected] = [own(saidActual, saidExpected), own(saidExpected, saidActual)];
  const printed = linesSpokenOf(all, claim);
  const seenActual = actual.find((value) => isPrinted(value, printed));
  const seenExpected = expected.find((value) => isPrinted(value, printed));
  // A `0` or a `true` somewhere in a long output proves nothing.
  const telling = (value: string, contrasted: boolean): boolean =>
    value.length > 5 || printed.length <= (contrasted ? 4 : 1);
  if (
    seenActual !== undefined &&
    (seenExpected === undefined || seenActual.includes(seenExpected)) &&
    telling(seenActual, expected.length > 0)
  ) {
    return bad(`prints ${quote(asPrinted(seenActual))}, as reported`, saidActual.length > 0);
  }
  if (
    seenExpected !== undefined &&
    (seenActual === undefined || seenExpected.includes(seenActual)) &&
    telling(seenExpected, actual.length > 0)
  ) {
    return good(`prints the expected ${quote(asPrinted(seenExpected))}`, actual.length > 0 && saidExpected.length > 0);
  }
  return undefined;
}

function asPrinted(value: string): string {
  return value.replace(/^(true|false)$/, (word) => word.charAt(0).toUpperCase() + word.slice(1));
}

/** Where the report names a printed variable, the other lines are beside the point. */
function linesSpokenOf(printed: string[], { actual, expected }: Claim): string[] {
  const text = `${actual.text}\n${expected.text}`;
  const spoken = printed.filter((line) => {
    const name = /^(\w+) ?[:=] /.exec(line)?.[1];
    return (
      name !== undefined &&
      (text.includes(`\`${name}\``) || (/[a-z][A-Z\d]/.test(name) && text.split(/\W+/).includes(name)))
    );
  });
  return spoken.length > 0 ? spoken : printed;
}

function isPrinted(value: string, printed: string[]): boolean {
  if (value.length >= 8 && /[^\w.]/.test(value) && squash(printed).includes(squash([value]))) return true;
  return printed.some((line) => {
    const tails = [...line.matchAll(/(?::|=|=>|->| is) /g)].map((match) => line.slice(match.index + match[0].length));
    const repeated = new Set(line.split(", "));
    return [line, ...tails, ...(repeated.size === 1 ? repeated : [])].some((text) => plainValue(text) === value);
  });
}
