// Whether two similar issues are the same report, and not two of a series.
import { type Bag, cachedTerms, countTerms, type IssueText, isIdentifier, tokensOf } from "../words.js";
import { searchTerms } from "./terms.js";

// People file a series in one sitting, from one template. Only the same title makes one of those a duplicate.
const SITTING_MS = 86_400_000;
const LEAST_SHARED_TERMS = 3;
const LEAST_SHARED_PART = 0.2;
// They tell one of a series from the next.
const PLATFORM = /^(arm(32|64)?|x(64|86)|windows|linux|macos|osx|android|ios|tvos|wasm|wasi|mono|coreclr|nativeaot)$/i;

export interface Closeness {
  words: number;
  meaning?: number;
  apartMs: number;
}

export function saysTheSame(a: IssueText, b: IssueText, { words, meaning, apartMs }: Closeness): boolean {
  if (meaning === undefined ? words < 0.6 : words < 0.48 || meaning < 0.72) return false;
  const [titleA, titleB] = [termsIn(a.title), termsIn(b.title)];
  const shared =
    [...titleA.keys()].filter((term) => titleB.has(term)).length / Math.max(1, Math.min(titleA.size, titleB.size));
  if (apartMs < SITTING_MS && (shared < 1 || titleA.size !== titleB.size)) return false;
  // Titles that both hold numbers, and not the same ones, count or date different things.
  const [numbersA, numbersB] = [a, b].map(({ title }) => title.match(/\b\d+\b/g)?.join());
  if (numbersA && numbersB && numbersA !== numbersB) return false;
  return shared >= 0.5 && isCoveredBy(a.title, b) && isCoveredBy(b.title, a) && bodiesAgree(a, b);
}

/** Titles weigh so much that a vague one, used twice, makes any two short issues close. */
function bodiesAgree(a: IssueText, b: IssueText): boolean {
  const termsA = searchTerms({ title: "", body: a.body });
  const termsB = searchTerms({ title: "", body: b.body });
  const shared = [...termsA.keys()].filter((term) => termsB.has(term)).length;
  return shared >= Math.max(LEAST_SHARED_TERMS, LEAST_SHARED_PART * Math.min(termsA.size, termsB.size));
}

function termsIn(text: string): Bag {
  const terms: Bag = new Map();
  countTerms(terms, text, 1);
  return terms;
}

/** The other issue speaks of every name in this title, and of most of its words. */
function isCoveredBy(title: string, other: IssueText): boolean {
  const terms = termsIn(`${other.title}\n${other.body.slice(0, 20_000)}`);
  const isThere = (token: string): boolean =>
    cachedTerms(token.split(".").at(-1) ?? "")
      .slice(0, 1)
      .every((term) => terms.has(term));
  const tokens = tokensOf(title);
  const names = tokens.filter((token) => isIdentifier(token) || PLATFORM.test(token));
  return names.every(isThere) && tokens.filter(isThere).length >= 0.7 * tokens.length;
}
