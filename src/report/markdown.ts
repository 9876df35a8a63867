// Markdown to a tree, in time that grows with its length. The parser alone takes the square of it for some shapes.
import type { Nodes, Root, RootContent } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { InputError } from "../platform/support/errors.js";

const DEEPEST_NESTING = 32;
/** Of brackets and emphasis marks in one paragraph. */
export const MAX_MARKS = 2000;
export const MARKS = /[\]*_~]/g;
/** Of `<!` and `<?` in one paragraph. For each, the parser may read to its end. */
const MAX_OPENINGS = 100;
/** Of quote and list marks in a whole text. */
const MAX_CONTAINERS = 5000;
/** Of one paragraph, table or list. */
export const MAX_LINES = 3000;
const WINDOW_LINES = 200;

const CONTAINER = /[ \t]*(?:>|[-*+][ \t]|\d{1,9}[.)][ \t])/gy;
const OPTIONS = { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] };

/**
 * A long text is parsed a window at a time. A window's last block may be cut short, so the next one begins with it.
 * Positions are right in their lines only, and a reference finds its definition only in the same window.
 */
export function parseMarkdown(text: string): Root {
  const lines = text.split("\n");
  checkComplexity(lines);
  const children: RootContent[] = [];
  for (let start = 0, size = WINDOW_LINES; start < lines.length; ) {
    const blocks = fromMarkdown(lines.slice(start, start + size).join("\n"), OPTIONS).children;
    const isLast = start + size >= lines.length;
    const done = isLast ? lines.length : firstLineOf(blocks.at(-1)) - 1;
    const whole = blocks.filter((block) => firstLineOf(block) <= done);
    for (const block of whole) shift(block, start);
    children.push(...whole);
    start += done;
    size = done > 0 ? WINDOW_LINES : size * 4;
  }
  return { type: "root", children };
}

function firstLineOf(node?: Nodes): number {
  return node?.position?.start.line ?? 1;
}

function shift(node: Nodes, lines: number): void {
  if (node.position) {
    const { start, end } = node.position;
    node.position = { start: { ...start, line: start.line + lines }, end: { ...end, line: end.line + lines } };
  }
  if ("children" in node) for (const child of node.children) shift(child, lines);
}

function checkComplexity(lines: string[]): void {
  let fence: string | undefined;
  let [length, marks, openings, containers] = [0, 0, 0, 0];
  for (const [index, line] of lines.entries()) {
    const mark = /^ {0,3}(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
    if (mark && (!fence || mark.startsWith(fence))) fence = fence ? undefined : mark;
    if (fence || line.trim() === "") {
      [length, marks, openings] = [0, 0, 0];
      continue;
    }
    const depth = line.match(CONTAINER)?.length ?? 0;
    if (depth > DEEPEST_NESTING)
      throw new InputError("too-deep", `Line ${index + 1} nests quotes or lists more than ${DEEPEST_NESTING} deep.`);
    containers += depth;
    marks += line.match(MARKS)?.length ?? 0;
    openings += line.match(/<[!?]/g)?.length ?? 0;
    const paragraph = `The paragraph at line ${index + 1} has more than`;
    const excess =
      (containers > MAX_CONTAINERS && `The text has more than ${MAX_CONTAINERS} quote and list marks.`) ||
      (marks > MAX_MARKS && `${paragraph} ${MAX_MARKS} brackets and emphasis marks.`) ||
      (openings > MAX_OPENINGS && `${paragraph} ${MAX_OPENINGS} HTML comments and declarations.`) ||
      (++length > MAX_LINES && `${paragraph} ${MAX_LINES} lines.`);
    if (excess) throw new InputError("too-deep", excess, "Put logs and data in a code block.");
  }
}
