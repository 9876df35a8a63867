// Finds the commands in a comment. A real Markdown parser keeps out those in code, quotes and HTML comments.
import type { Nodes } from "mdast";
import { InputError } from "../../../platform/support/errors.js";
import { plainQuotes, plainSpaces, unixLines } from "../../../report/decode.js";
import { parseMarkdown } from "../../../report/markdown.js";

export const MAX_COMMANDS = 5;
const MAX_LINE_LENGTH = 500;
const ADDRESS = /^ {0,3}(\/reprobot|@[\w-]+(?:\[bot\])?)(?=[\s:,]|$)[:,]?(.*)$/i;

export interface CommandWords {
  /** The app's name where it was mentioned; undefined for `/reprobot`. */
  mention?: string;
  words: string[];
}

/** `appName` may be unknown yet. Every mention is then a possible command. */
export function findCommands(body: string, appName?: string): CommandWords[] {
  const text = plainSpaces(unixLines(body));
  const lines = text.split("\n");
  const addressed = (line: string): CommandWords | undefined => {
    const [, address, rest = ""] = ADDRESS.exec(line.slice(0, MAX_LINE_LENGTH)) ?? [];
    const mention = address?.startsWith("@")
      ? address
          .slice(1)
          .replace(/\[bot\]$/i, "")
          .toLowerCase()
      : undefined;
    if (!address || (mention && appName && mention !== appName.toLowerCase())) return undefined;
    return { mention, words: wordsOf(rest) };
  };
  if (!lines.some(addressed)) return [];
  const commands = proseLines(text).flatMap((number) => addressed(lines[number - 1] ?? "") ?? []);
  return [...new Map(commands.map((command) => [JSON.stringify(command), command])).values()];
}

function proseLines(text: string): number[] {
  let nodes: Nodes[];
  try {
    nodes = parseMarkdown(text).children;
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
  return nodes.flatMap((node) => {
    // A line over "---" is a heading.
    if (node.type !== "paragraph" && node.type !== "heading") return [];
    const [first, ...later] = linesOf(node);
    const hidden = new Set(literalsIn(node).flatMap((literal) => linesOf(literal).slice(1)));
    return [first ?? 0, ...later.filter((line) => !hidden.has(line))];
  });
}

function linesOf({ position }: Nodes): number[] {
  const [start, end] = [position?.start.line ?? 1, position?.end.line ?? 0];
  return Array.from({ length: end - start + 1 }, (_, index) => start + index);
}

function literalsIn(node: Nodes): Nodes[] {
  if (node.type === "inlineCode" || node.type === "html") return [node];
  return "children" in node ? node.children.flatMap(literalsIn) : [];
}

function wordsOf(text: string): string[] {
  // Phones turn two hyphens into a dash, and people put spaces after commas.
  const typed = plainQuotes(text)
    .replace(/(^|\s)[–—](?=\w)/g, "$1--")
    .replace(/,\s+(?=\d)/g, ",");
  return (typed.match(/(?:"[^"]*"|`[^`]*`|\S)+/g) ?? []).map((word) => word.replace(/["`]/g, ""));
}
