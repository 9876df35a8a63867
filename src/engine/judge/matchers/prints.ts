import { hasToken } from "../../../platform/support/text.js";
import type { Check } from "../../../report/claims/expectation.js";
import { uses } from "../../model.js";
import { maskDurations, usesClock } from "../noise.js";
import type { SeenRun } from "../seen.js";
import { linesOf } from "../seen.js";
import type { CheckOf, Match } from "./match.js";
import { DETAIL, MISMATCH, matched, UNKNOWN } from "./match.js";
import { plainValue, squash, tailsOf } from "./value.js";

const MAX_BLOCK_LINES = 200;
const SHORTEST_TELLING_BLOCK = 12;
const WHAT = "prints the output that the report shows";
const TIME = /\b\d{4}-\d\d-\d\d[T ]|\b\d\d?:\d\d:\d\d([.,]\d+)?|\b\d\d?\/\d\d?\/\d{4}\b/g;

export function matchPrints({ text }: CheckOf<"prints">, run: SeenRun, rivals: Check[]): Match {
  const varies = usesClock(run.draft.workload);
  const isRandom = uses(run.draft.workload, "Random", "GetHashCode");
  function plain(line: string): string {
    const timeless = varies ? maskDurations(line).replace(TIME, "<time>") : line;
    return plainValue(isRandom ? timeless.replace(/-?\d{5,}/g, "<number>") : timeless);
  }
  const [block, printed] = [linesOf(text).slice(0, MAX_BLOCK_LINES).map(plain), run.lines.map(plain)];
  if (block.length === 0 || printed.length === 0) return UNKNOWN;
  const whole = block.join("\n");
  // People indent JSON and XML by hand, and list on several lines what is printed on one.
  const isMarkup = /^[[{<]/.test(whole);
  const isWhole = isMarkup
    ? squash(whole) === squash(printed.join(""))
    : [" ", ", ", ",", "\n"].some(
        (joiner) =>
          block.join(joiner) === printed.join(joiner) ||
          (printed.length === 1 && tailsOf(printed[0] ?? "").includes(block.join(joiner))),
      );
  if (isWhole) return matched(WHAT, DETAIL.whole, whole);
  const covered =
    isMarkup && squash(printed.join("")).includes(squash(whole)) ? block.length : commonLines(block, printed);
  const isTelling =
    whole.length >= SHORTEST_TELLING_BLOCK ||
    printed.length === block.length ||
    (rivals.some(({ kind }) => kind === "prints") && `\n${printed.join("\n")}\n`.includes(`\n${whole}\n`));
  if (covered === block.length && isTelling)
    return matched(
      WHAT,
      printed.length === block.length || /(\.{3}|…)\s*$/m.test(text) ? DETAIL.wording : DETAIL.part,
      whole,
    );
  // Short of all of it, the lines that tell the two sides apart will do.
  const others = rivals.flatMap((rival) => (rival.kind === "prints" ? linesOf(rival.text).map(plain) : []));
  const telling = others.length > 0 ? block.filter((line) => !others.includes(line)) : [];
  if (
    telling.length > 0 &&
    covered >= 0.6 * block.length &&
    telling.every((line) => printed.includes(line)) &&
    isTelling
  )
    return matched(WHAT, DETAIL.part, telling.join("\n"));
  // Values that a sentence lists may be the parts of one line.
  const areParts =
    printed.length < block.length && block.every((line) => printed.some((other) => other.includes(line)));
  return run.observation.outcome === "ok" && covered < block.length && !areParts ? MISMATCH : UNKNOWN;
}

/** A pasted line may be cut off, carry the reporter's remark, or leave out the label before the value. */
function isSameLine(said: string, printed: string): boolean {
  if (said === printed) return true;
  const [, start] = /^(.{4,}?) ?(?:\.{3}|…)$/.exec(said) ?? [];
  if (start !== undefined) return printed.startsWith(start);
  if (said.startsWith(printed) && /^ (\/\/|#|<-|←)/.test(said.slice(printed.length))) return true;
  return tailsOf(printed).includes(said) || (said.length >= SHORTEST_TELLING_BLOCK && hasToken(printed, said));
}

/** The length of the longest common subsequence. */
function commonLines(block: string[], printed: string[]): number {
  let row = new Array<number>(printed.length + 1).fill(0);
  for (const line of block) {
    const next = [0];
    for (const [index, other] of printed.entries())
      next.push(isSameLine(line, other) ? (row[index] ?? 0) + 1 : Math.max(row[index + 1] ?? 0, next[index] ?? 0));
    row = next;
  }
  return row.at(-1) ?? 0;
}
