import { firstLine, quote, unique } from "../../../platform/support/text.js";
import type { NamedException } from "../../../report/claims/expectation.js";
import type { Draft } from "../case.js";
import { compareFrames } from "../frames.js";
import type { SeenRun, SeenTrace } from "../seen.js";
import { plainMessage } from "../seen.js";
import type { CheckOf, Match, Matched } from "./match.js";
import { DETAIL, MISMATCH, matched, UNKNOWN } from "./match.js";

const WRAPPER = /^(Aggregate|TargetInvocation|TypeInitialization|)Exception$/;
// A debugger calls a fatal error by one of these names, where the runtime itself names none.
const FATAL = /^(AccessViolation|ExecutionEngine)Exception$/;
const FRAMES_OF_OUTER = 4;
const SHORTEST_TELLING_MESSAGE = 20;

export function matchThrows({ chain, frames }: CheckOf<"throws">, run: SeenRun): Match {
  const { outcome, detail = "" } = run.observation;
  // The innermost exception is the failure. Those around it only pass it on.
  const wanted = chain.findLast(({ type }) => !WRAPPER.test(type)) ?? chain.at(-1);
  if (outcome === "crash" && wanted) {
    const overflows = detail.startsWith("Stack overflow");
    const isNamed = overflows
      ? wanted.type === "StackOverflowException"
      : detail.includes(wanted.type) || (FATAL.test(wanted.type) && !/Exception|^Process terminated/.test(detail));
    if (isNamed)
      return matched(overflows ? "overflows the stack" : `crashes with ${quote(firstLine(detail))}`, DETAIL.kind);
  }
  const matches = run.traces.flatMap((trace) => compare(wanted, frames, trace, run.draft) ?? []);
  // Releases differ in whether they attach a cause.
  const [outer] = chain;
  const isBare = ({ chain: [first, ...inner] }: SeenTrace): boolean =>
    inner.length === 0 && first?.type === outer?.type && compareMessages(outer?.message, first?.message) === "same";
  if (outer !== wanted)
    matches.push(
      ...run.traces
        .filter(isBare)
        .flatMap((trace) => compare(outer, frames.slice(-FRAMES_OF_OUTER), trace, run.draft) ?? []),
    );
  const [best] = matches.sort((a, b) => b.detail - a.detail);
  if (best) return best;
  if (run.traces.length > 0 || outcome === "crash") return MISMATCH;
  const message = plainMessage(wanted?.message ?? "");
  const line = run.lines.find(
    (one) => message.length >= SHORTEST_TELLING_MESSAGE && plainMessage(one).includes(message),
  );
  if (line && !run.draft.outline.strings.some((text) => plainMessage(text).includes(message)))
    return matched(`prints ${quote(line)}`, DETAIL.wording);
  return outcome === "ok" && !run.mayHide ? MISMATCH : UNKNOWN;
}

function compare(
  wanted: NamedException | undefined,
  frames: string[],
  trace: SeenTrace,
  draft: Draft,
): Matched | undefined {
  const place = compareFrames(frames, trace.frames, draft);
  if (place === "differ") return undefined;
  const throws = (type = ""): string => `throws ${quote(type)}`;
  if (!wanted)
    return frames.length === 0 || place === "same" ? matched(throws(trace.chain[0]?.type), DETAIL.part) : undefined;
  const details = trace.chain
    .filter(
      ({ type, message }) =>
        type === wanted.type || (wanted.type === "Exception" && compareMessages(wanted.message, message) === "same"),
    )
    .flatMap(({ message }): Matched["detail"][] => {
      const wording = compareMessages(wanted.message, message);
      if (wording === "same") return [place === "unknown" ? DETAIL.wording : DETAIL.whole];
      // A message may be in the reporter's language, or worded anew. The frames are not.
      if (wording === "differ")
        return place === "same" && !sharesLanguage(wanted.message, message)
          ? [DETAIL.kind]
          : place === "same"
            ? [DETAIL.part]
            : [];
      return [WRAPPER.test(wanted.type) && place === "unknown" ? DETAIL.part : DETAIL.kind];
    });
  const [detail] = details.sort((a, b) => b - a);
  return detail === undefined
    ? undefined
    : matched(throws(wanted.type === "Exception" ? trace.chain[0]?.type : wanted.type), detail);
}

function compareMessages(said = "", seen = ""): "same" | "alike" | "differ" | "unknown" {
  const [a, b] = [plainMessage(said), plainMessage(firstLine(seen))];
  if (a === "" || b === "") return "unknown";
  if (a === b || (Math.min(a.length, b.length) > 15 && (a.startsWith(b) || b.startsWith(a)))) return "same";
  const [left, right] = [wordsOf(a), wordsOf(b)];
  return left.filter((word) => right.includes(word)).length >= 0.7 * Math.max(1, Math.min(left.length, right.length))
    ? "alike"
    : "differ";
}

/** Quoted values do not count. */
function wordsOf(message: string): string[] {
  return unique(message.replace(/(?<!\w)'[^']*('|$)/g, " ").match(/[a-z]{3,}/g) ?? []);
}

function sharesLanguage(...messages: (string | undefined)[]): boolean {
  return messages.every(
    (message) =>
      /\b(the|is|was|not|of|an?|to|be|cannot|no|for|with)\b/i.test(message ?? "") &&
      !/(?![a-z])\p{L}/iu.test(message ?? ""),
  );
}
