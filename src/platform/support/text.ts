import { closest, distance } from "fastest-levenshtein";

export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  // Never end on half a surrogate pair.
  return `${text.slice(0, Math.max(0, length - 1)).replace(/[\ud800-\udbff]$/, "")}…`;
}

export function firstLine(text: string): string {
  return text.trim().split("\n", 1)[0] ?? "";
}

/** Marks a stranger's words as code inside one of our sentences. Renderers escape the whole sentence again. */
export function quote(text: string, length = 120): string {
  return `\`${clip(text.replace(/\s+/g, " ").replaceAll("`", "'").trim(), length)}\``;
}

/** A link to an issue, inside one of our sentences. A plain "#12" is escaped, since a stranger may have written it. */
export function issueRef(number: number): string {
  return `#\u2063${number}\u2063`;
}

export const ISSUE_REF = /#\u2063(\d+)\u2063/g;

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a", "a and b", "a, b and c". */
export function listed(items: readonly string[], joiner = "and"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${joiner} ${items.at(-1)}`;
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** The choice that `word` is most likely a typo of. */
export function nearest(word: string, choices: readonly string[]): string | undefined {
  if (choices.length === 0) return undefined;
  const best = closest(word, choices);
  if (distance(word, best) <= Math.max(2, best.length / 3)) return best;
  return choices.find((choice) => word.length > 2 && (word.startsWith(choice) || choice.startsWith(word)));
}

export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Whether a text has a part that is not just a piece of a longer word or number there. */
export function hasToken(text: string, token: string): boolean {
  for (let at = text.indexOf(token); at >= 0 && token !== ""; at = text.indexOf(token, at + 1)) {
    const [before, after] = [text.slice(Math.max(0, at - 2), at), text.slice(at + token.length, at + token.length + 2)];
    const joinsBefore =
      /^\w/.test(token) &&
      (/\w$/.test(before) || /\w[.,:/-]$/.test(before) || (/^\d/.test(token) && before.endsWith("-")));
    const joinsAfter = /\w$/.test(token) && /^(\w|[.,:/-]\w)/.test(after);
    if (!joinsBefore && !joinsAfter) return true;
  }
  return false;
}
