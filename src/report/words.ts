// An issue's text as terms. It runs over whole histories, so it reads the text flat, with no Markdown parser.
import { withoutInvisible } from "./decode.js";
import { cleanMarkdown } from "./forms.js";

export interface IssueText {
  title: string;
  body: string;
}

const HEAD = 6000;
const TAIL = 1500;
const TOKEN = /[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*|\d+(?:\.\d+)+|\d{3,}/g;
const HUMP = /[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*/g;
const STOP_WORDS = new Set(
  "a an and are as at be but by for from has have i if in into is it its of on or so that the their then there these this to was we were which will with you".split(
    " ",
  ),
);

/** Less template comments and empty form fields. Of a long body, the start and the end, where forms put the configuration. */
export function plainBody(body: string): string {
  const cut = body.length > 4 * HEAD ? `${body.slice(0, 3 * HEAD)}\n${body.slice(-TAIL)}` : body;
  const text = withoutInvisible(cleanMarkdown(cut))
    .replace(/<!--[\s\S]*?(-->|$)/g, "")
    .replace(/^#+ [^\n]*\n+_No response_/gm, "");
  return text.length > HEAD + TAIL ? `${text.slice(0, HEAD)}\n${text.slice(-TAIL)}` : text;
}

/** The prose and the fenced code of a body. */
export function splitCode(body: string): { prose: string; code: string } {
  const pieces = body.split(/^[ \t]*(?:```|~~~)[^\n`]*$/m);
  return {
    prose: pieces.filter((_, index) => index % 2 === 0).join("\n"),
    code: pieces.filter((_, index) => index % 2 === 1).join("\n"),
  };
}

export function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

export function stem(word: string): string {
  return word.length < 5 ? word.replace(/(?<=\w\w[^siu])s$/, "") : word.replace(/(?<![su])(ing|ed|es|e|s)$/, "");
}

/** Whether a token is a name from code, and not a word. */
export function isIdentifier(token: string): boolean {
  return /[a-z][A-Z]|[A-Z]{2}[a-z]|\w[._][A-Za-z]/.test(token);
}

/** A word's stem; for an identifier also its last two parts together, each part, and each hump. */
function termsOf(token: string): string[] {
  if (token.length > 120) return [];
  if (!isIdentifier(token)) return STOP_WORDS.has(token.toLowerCase()) ? [] : [stem(token.toLowerCase())];
  const parts = token.split(".");
  const pieces = parts.flatMap((part) => (isIdentifier(part) ? [part, ...(part.match(HUMP) ?? [])] : [part]));
  const terms = [...(parts.length > 1 ? [parts.slice(-2).join(".")] : []), ...pieces].map((piece) =>
    piece.toLowerCase(),
  );
  return terms.filter((term) => !STOP_WORDS.has(term)).map(stem);
}

const known = new Map<string, string[]>();

/** `termsOf`, remembered: most tokens are common ones. */
export function cachedTerms(token: string): string[] {
  let terms = known.get(token);
  if (!terms) {
    if (known.size > 200_000) known.clear();
    const own = detach(token);
    terms = termsOf(own);
    known.set(own, terms);
  }
  return terms;
}

/** A copy that does not keep the text that it was sliced from alive. */
export function detach(text: string): string {
  return Buffer.from(text).toString();
}

export type Bag = Map<string, number>;

export function count(bag: Bag, term: string, weight = 1): void {
  bag.set(term, (bag.get(term) ?? 0) + weight);
}

export function countTerms(bag: Bag, text: string, weight: number, prefix = ""): void {
  for (const token of tokensOf(text)) for (const term of cachedTerms(token)) count(bag, prefix + term, weight);
}

export function termsIn(text: string): Bag {
  const terms: Bag = new Map();
  countTerms(terms, text, 1);
  return terms;
}

export function countPairs(bag: Bag, words: string[], weight: number, prefix = ""): void {
  for (let index = 1; index < words.length; index++) count(bag, `${prefix}${words[index - 1]} ${words[index]}`, weight);
}

/** Runs of four letters, which see through misspellings and compounds. */
export function countLetters(bag: Bag, text: string): void {
  const padded = ` ${text.toLowerCase().slice(0, 200)} `;
  for (let at = 0; at + 4 <= padded.length; at++) count(bag, `l:${padded.slice(at, at + 4)}`);
}
