// Strangers' text stays text: it cannot mention anyone, link, close a fence or forge a marker.
import { clip, ISSUE_REF } from "../support/text.js";

// Controls, and characters that are invisible or reorder what is around them.
const UNSEEN = /(?![\n\t])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Writes invisible characters as `\u` escapes, since one of them may be the very bug. */
export function visible(text: string): string {
  return text
    .replace(/\r\n/g, "\n")
    .replace(UNSEEN, (character) => `\\u${character.codePointAt(0)?.toString(16).padStart(4, "0")}`);
}

function longestTicks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

export function code(text: string, length = 200): string {
  const content = clip(
    visible(text)
      .replace(/\s*\n\s*/g, " ")
      .trim(),
    length,
  );
  if (content === "") return "";
  const ticks = "`".repeat(longestTicks(content) + 1);
  const pad = ticks.length > 1 ? " " : "";
  return `${ticks}${pad}${content}${pad}${ticks}`;
}

export function fence(text: string, language = "text"): string {
  const content = visible(text).trimEnd();
  const ticks = "`".repeat(Math.max(3, longestTicks(content) + 1));
  return `${ticks}${language}\n${content}\n${ticks}`;
}

function plain(text: string): string {
  return (
    visible(text)
      .replace(/\s+/g, " ")
      .replace(/[\\`*_[\]<>&~$]/g, "\\$&")
      // A word joiner breaks up mentions, references and addresses. GitHub finds those even after a backslash escape.
      .replace(/[@#](?=[\w\\])|:(?=\/\/)|(?<=www)(?=\.)|(?<=\bGH)(?=-\d)/gi, "$&\u2060")
  );
}

/** One of our sentences, in which backticks mark code. */
export function sentence(text: string): string {
  // Two code spans must not touch, or their backticks would run together.
  return text.split(/`([^`]+)`/).reduce((done, piece, index) => {
    if (index % 2 === 0)
      return (
        done +
        piece
          .split(ISSUE_REF)
          .map((part, at) => (at % 2 === 0 ? plain(part) : `#${part}`))
          .join("")
      );
    return done + (done.endsWith("`") ? " " : "") + code(piece, 400);
  }, "");
}

export function link(text: string, url: string): string {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address || !/^https?:$/.test(address.protocol)) return sentence(text);
  return `[${sentence(text)}](<${address.href.replace(/\\/g, "%5C")}>)`;
}

/**
 * Escapes each `|` for a table cell, even inside code. A backslash before it would undo the escape, so it gets a space.
 */
export function cell(markdown: string): string {
  return markdown.replace(/(\\*)\|/g, (_, slashes: string) =>
    slashes.length % 2 === 1 ? `${slashes} \\|` : `${slashes}\\|`,
  );
}
