// Mends Markdown that an issue form, an editor or a slip has left in a shape that its author did not mean.
import { decodeHTML } from "entities/decode";
import { unixLines } from "./decode.js";
import { MARKS, MAX_LINES, MAX_MARKS } from "./markdown.js";
import { sectionOfHeading, splitLabel } from "./sections.js";

const FENCE = /^( {0,3})(`{3,}|~{3,})[ \t]*([^`\n]*)$/;
const FENCE_IN_ITEM = /^ *([-*+]|\d+[.)]) +(`{3}[^`]*|~{3}.*)$/;
const PRE = /<pre\b[^<>]{0,300}>([\s\S]*?)<\/pre>/gi;
const MAX_PRE = 200;
/** A paragraph of this many lines, with more marks than the parser may take, is a pasted log. */
const LOG_LINES = 20;

/** Every reader of a report's text starts from this. */
export function cleanMarkdown(markdown: string): string {
  // A closing fence at the end of a line of code would swallow the rest of the report.
  const text = unixLines(markdown).replace(/^([^`\n]*[;}])(`{3,})[ \t]*$/gm, "$1\n$2");
  const pieces = piecesOf(text.split("\n"));
  const prose = (lines: string[]): string => fenceLogs(openFolds(fencePre(lines.join("\n"))));
  return pieces.map(({ lines, fenced }) => (fenced ? lines.join("\n") : prose(lines))).join("\n");
}

interface Piece {
  lines: string[];
  fenced: boolean;
}

function piecesOf(lines: string[]): Piece[] {
  const marks = lines.flatMap((line, index) => (FENCE.test(line) ? [index] : []));
  const dropped = new Set<number>();
  const pieces: Piece[] = [];
  let prose: string[] = [];
  // Of `marks`, the first that lies after the current line.
  let next = 0;
  for (let index = 0; index < lines.length; index++) {
    while ((marks[next] ?? Infinity) <= index) next++;
    if (dropped.has(index)) continue;
    const itemEnd = FENCE_IN_ITEM.test(lines[index] ?? "") ? marks[next] : undefined;
    if (itemEnd !== undefined) {
      if (prose.length > 0) pieces.push({ lines: prose, fenced: false });
      pieces.push({ lines: lines.slice(index, itemEnd + 1), fenced: true });
      [prose, index] = [[], itemEnd];
      continue;
    }
    const { lead, opener } = openerOf(lines[index] ?? "");
    if (lead !== undefined) prose.push(lead);
    if (opener === undefined) continue;
    const block = blockAt(lines, index, opener, marks, next);
    if (!("end" in block)) {
      if (block.wrapperEnd !== undefined) dropped.add(block.wrapperEnd);
      continue;
    }
    // Markdown takes all up to the next empty line for a part of an HTML tag before it.
    if (/>\s*$/.test(prose.at(-1) ?? "") && !/^\s/.test(opener)) prose.push("");
    if (prose.length > 0) pieces.push({ lines: prose, fenced: false });
    const [, indent = "", mark = ""] = FENCE.exec(opener) ?? [];
    pieces.push({ lines: [opener, ...lines.slice(index + 1, block.end), indent + mark], fenced: true });
    prose = [];
    index = block.closed ? block.end : block.end - 1;
  }
  return prose.length > 0 ? [...pieces, { lines: prose, fenced: false }] : pieces;
}

/** A fence may be opened at the end of a sentence. */
function openerOf(line: string): { lead?: string; opener?: string } {
  if (FENCE.test(line)) return { opener: line };
  const [, lead, opener] = /^([^`>\s][^`]*?) ?(`{3}[\w#+]*)[ \t]*$/.exec(line.slice(0, 2000)) ?? [];
  return opener && !/^([-*+]|\d+[.)])$/.test(lead ?? "") ? { lead, opener } : { lead: line };
}

/** `wrapperEnd` says that the fence is a form's own, around a field in which the author wrote another. */
function blockAt(
  lines: string[],
  start: number,
  opener: string,
  marks: number[],
  next: number,
): { end: number; closed: boolean } | { wrapperEnd?: number } {
  const [, , mark = ""] = FENCE.exec(opener) ?? [];
  const own = marks.slice(next, next + 200).filter((index) => FENCE.exec(lines[index] ?? "")?.[2]?.startsWith(mark));
  const isBare = (index = -1): boolean => FENCE.exec(lines[index] ?? "")?.[3]?.trim() === "";
  const [first, second, third] = own;
  const headingBefore = (limit = lines.length): number | undefined => {
    for (let index = start + 1; index < limit; index++)
      if (startsSection(lines[index] ?? "", first === undefined)) return index;
    return undefined;
  };
  // An odd number of fences after it means that it is closed, and that the heading is a part of the code.
  const isLeftOpen = first === undefined || !isBare(first) || own.length % 2 === 0;
  const heading = isLeftOpen ? headingBefore(first) : undefined;
  if (heading !== undefined || first === undefined) return { end: heading ?? lines.length, closed: false };
  const opensAnother = !isBare(first) || (first === start + 1 && second !== undefined && third === second + 1);
  if (opensAnother && isBare(second) && isBare(third) && headingBefore(third) === undefined)
    return { wrapperEnd: third };
  return { end: first, closed: isBare(first) };
}

function startsSection(line: string, mayBeLabel: boolean): boolean {
  const heading = /^(?:#{1,6} +|\*\*)(.{1,80})/.exec(line)?.[1];
  if (heading) return sectionOfHeading(heading.replaceAll("*", "")) !== undefined;
  return (
    mayBeLabel && /^[A-Z]/.test(line) && ["expected", "actual"].includes(splitLabel(line.slice(0, 200))?.section ?? "")
  );
}

function fencePre(text: string): string {
  if (!/<\/pre>/i.test(text) || text.split(/<pre\b/i, MAX_PRE + 1).length > MAX_PRE) return text;
  return text.replace(PRE, (whole, html: string, at: number) => {
    if (text[at - 1] === "`") return whole;
    const language = /\b(?:lang(?:uage)?[-=]"?)([\w#]+)/.exec(whole.slice(0, 400))?.[1] ?? "";
    const code = html
      .replace(/<br ?\/?>\n?|<\/div>\n?/gi, "\n")
      .replace(/<\/?(code|span|div|font|strong|em|[abi])\b[^<>]*>/gi, "");
    return `\n\n~~~~~~${language}\n${decodeHTML(code).replace(/^\n|\n$/g, "")}\n~~~~~~\n\n`;
  });
}

/** Without an empty line, what follows a fold's tag is taken for more HTML. */
function openFolds(text: string): string {
  return text.replace(/(<\/summary>|<\/?details>)[ \t]*\n(?=[^\n])/gi, "$1\n\n");
}

function fenceLogs(text: string): string {
  if (text.includes("~~~~~~") || text.length < MAX_MARKS) return text;
  return text
    .split(/(\n[ \t]*\n|^#{1,6} .*\n)/m)
    .map((paragraph) => {
      const lines = paragraph.split("\n").length;
      const isLog = lines >= LOG_LINES && (lines > MAX_LINES || (paragraph.match(MARKS)?.length ?? 0) > MAX_MARKS);
      return isLog ? `~~~~~~text\n${paragraph.trimEnd()}\n~~~~~~\n` : paragraph;
    })
    .join("");
}
