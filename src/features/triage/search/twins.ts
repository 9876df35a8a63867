// Whether two similar issues are the same report, and not two of a series or two on one subject.

import { unique } from "../../../platform/support/text.js";
import { framesIn, printedExceptions } from "../../../report/claims/traces.js";
import { cachedTerms, type IssueText, isIdentifier, plainBody, termsIn, tokensOf } from "../../../report/words.js";
import { searchTerms } from "./terms.js";

// People file a series in one sitting, from one template. Only the same title makes one of those a duplicate.
const SITTING_MS = 86_400_000;
const LEAST_SHARED_TERMS = 3;
const LEAST_SHARED_PART = 0.2;
// A later title that brings a word of its own is a follow-up.
const LEAST_COVERAGE = { later: 0.95, earlier: 0.8 };
const MAX_COPIED = 0.3;
const FRAMES = 2;
// They tell one of a series from the next.
const PLATFORM = /^(arm(32|64)?|x(64|86)|windows|linux|macos|osx|android|ios|tvos|wasm|wasi|mono|coreclr|nativeaot)$/i;
const FILLER = /^(when|whil|after|us|using|should|doe|do|can|get|bug|issu|problem|unexpect|incorrect|wrong)$/;
const PLUMBING = /Throw|Awaiter|ExceptionDispatch|FailFast|Assert/;

export interface Closeness {
  words: number;
  meaning?: number;
  apartMs: number;
  rarity(term: string): number;
}

/** `a` is the later one. */
export function saysTheSame(a: IssueText, b: IssueText, { words, meaning, apartMs, rarity }: Closeness): boolean {
  // Titles that both hold numbers, and not the same ones, count or date different things.
  const [numbersA, numbersB] = [a, b].map(({ title }) => title.match(/\b\d+\b/g)?.join());
  if (numbersA && numbersB && numbersA !== numbersB) return false;
  if (apartMs >= SITTING_MS && sharesStack(a, b)) return true;
  const close = meaning === undefined ? words >= 0.6 : words >= 0.48 && meaning >= 0.72;
  if (!close || !bodiesAgree(a, b)) return false;
  const [keysA, keysB] = [keysOf(a.title), keysOf(b.title)];
  const shared = keysA.filter((key) => keysB.includes(key)).length;
  if (shared === keysA.length && shared === keysB.length) return true;
  if (apartMs < SITTING_MS) return false;
  // Two people who meet one problem write two texts. A copied text under a new title is the next of a series.
  if (shared < 0.5 * Math.min(keysA.length, keysB.length) || copied(a, b) > MAX_COPIED) return false;
  return coverage(a.title, b, rarity) >= LEAST_COVERAGE.later && coverage(b.title, a, rarity) >= LEAST_COVERAGE.earlier;
}

/** Titles weigh so much that a vague one, used twice, makes any two short issues close. */
function bodiesAgree(a: IssueText, b: IssueText): boolean {
  const termsA = searchTerms({ title: "", body: a.body });
  const termsB = searchTerms({ title: "", body: b.body });
  const shared = [...termsA.keys()].filter((term) => termsB.has(term)).length;
  return shared >= Math.max(LEAST_SHARED_TERMS, LEAST_SHARED_PART * Math.min(termsA.size, termsB.size));
}

/** One term for each word. Of a dotted name, the type and the member. */
function keysOf(title: string): string[] {
  const words = tokensOf(title).flatMap((token) => (isIdentifier(token) ? token.split(".").slice(-2) : token));
  return unique(words.flatMap((word) => cachedTerms(word).slice(0, 1)));
}

/** Both paste a stack with the same top, neither under another exception, and both titles are about one API or test. */
function sharesStack(a: IssueText, b: IssueText): boolean {
  const [topA = [], topB = []] = [a, b].map(({ body }) =>
    framesIn(plainBody(body))
      .filter((frame) => !PLUMBING.test(frame))
      .slice(0, FRAMES),
  );
  const [namesA = [], namesB = []] = [a, b].map(({ title }) =>
    tokensOf(title)
      .map((token) => token.split(".").at(-1) ?? "")
      .filter((name) => isIdentifier(name) && !/^[A-Za-z]+Exception$/.test(name)),
  );
  const [thrownA, thrownB] = [a, b].map(({ body }) => printedExceptions(plainBody(body))[0]?.type);
  if (thrownA && thrownB && thrownA !== thrownB) return false;
  return topA.length > 0 && topA.join() === topB.join() && namesA.some((name) => namesB.includes(name));
}

/** The share of the shorter body's runs of four words that the other has too. */
function copied(a: IssueText, b: IssueText): number {
  const [runsA = new Set(), runsB = new Set()] = [a, b].map(({ body }) => {
    const words = tokensOf(plainBody(body).replace(/```[\s\S]*?```|^#.*$|https?:\S+/gm, ""));
    return new Set(words.slice(3).map((_, at) => words.slice(at, at + 4).join(" ")));
  });
  return [...runsA].filter((run) => runsB.has(run)).length / Math.max(1, Math.min(runsA.size, runsB.size));
}

/** How much of this title the other issue speaks of, rare words counting most. Nothing, if it lacks one of the names. */
function coverage(title: string, other: IssueText, rarity: Closeness["rarity"]): number {
  const terms = termsIn(`${other.title}\n${other.body.slice(0, 20_000)}`);
  const names = tokensOf(title).filter((token) => isIdentifier(token) || PLATFORM.test(token));
  if (!names.every((name) => keysOf(name.split(".").at(-1) ?? "").every((key) => terms.has(key)))) return 0;
  // Endings do not count: "lost" is spoken of where "loses" is.
  const known = [...terms.keys()];
  const isThere = (key: string): boolean =>
    terms.has(key) || (/^[a-z]{4,}$/.test(key) && known.some((term) => term.startsWith(key.slice(0, -1).slice(0, 7))));
  const keys = keysOf(title).filter((key) => !FILLER.test(key));
  const worth = (some: string[]): number => some.reduce((sum, key) => sum + rarity(key) ** 2, 0);
  return worth(keys.filter(isThere)) / (worth(keys) || 1);
}

/** For two that say the same: whether that is beyond doubt, by the same words in their titles or the same stack. */
export function isCopy(a: IssueText, b: IssueText | undefined): boolean {
  return b !== undefined && (sharesStack(a, b) || keysOf(a.title).sort().join() === keysOf(b.title).sort().join());
}
