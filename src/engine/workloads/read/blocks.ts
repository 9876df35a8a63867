// Sorts a report's code blocks into C# and everything else.
import type { Compiler } from "../../../platform/compiler/compiler.js";
import { allItems } from "../../../platform/compiler/edits.js";
import { InputError } from "../../../platform/support/errors.js";
import { isTrace } from "../../../report/claims/traces.js";
import { plainSpaces } from "../../../report/decode.js";
import { type Block, blocksOf, type Document, isCSharpTag } from "../../../report/document.js";
import { type Snippet, tidy } from "../repair/tidy.js";

const MAX_BLOCKS = 200;

// Tags that people put on C# by mistake or for want of a better one.
const LOOSE_TAGS = new Set([
  "",
  "text",
  "txt",
  "c",
  "cpp",
  "c++",
  "java",
  "js",
  "javascript",
  "code",
  "none",
  "csharp=",
  "asp.net",
  // A form's field may be set to render as any of these.
  "shell",
  "sh",
  "bash",
  "console",
  "markdown",
  "md",
  "plain",
  "plaintext",
]);

export interface CodeBlock extends Snippet {
  block: Block;
  /** Its place among the report's blocks. */
  index: number;
}

export async function readCodeBlocks(compiler: Compiler, document: Document): Promise<CodeBlock[]> {
  const all = blocksOf(document).filter((block) => block.section !== "proposal" && mayBeCSharp(block));
  if (all.length > MAX_BLOCKS)
    throw new InputError(
      "too-large",
      `The report has ${all.length} blocks that may be C#, and the limit is ${MAX_BLOCKS}.`,
      "Put the repro into one block.",
    );
  const read = await Promise.all(
    all.map(async (block, index) => ({ ...(await tidy(compiler, await textToRun(compiler, block))), block, index })),
  );
  return read.filter(isCSharp);
}

export async function readGivenCode(compiler: Compiler, code: string): Promise<Snippet> {
  const text = plainSpaces(code);
  return tidy(compiler, await textToRun(compiler, { text, verbatim: text === code ? undefined : code }));
}

function mayBeCSharp({ language, text }: Block): boolean {
  const tagged = isCSharpTag(language) || /\.cs$/.test(language);
  if (isTrace(text) && !/[;{}]\s*$/m.test(text)) return false;
  return !/^\s*</.test(text) && (tagged || (LOOSE_TAGS.has(language) && /[;(]/.test(text)));
}

/** A no-break space inside a string alone may be the point of the report. Anywhere else it came from an editor. */
async function textToRun(compiler: Compiler, { text, verbatim }: Pick<Block, "text" | "verbatim">): Promise<string> {
  if (!verbatim) return text;
  const count = (source: string): number => source.match(/[\u00a0\u2007\u202f]/g)?.length ?? 0;
  const { strings } = await compiler.outline(verbatim);
  const bare = strings.reduce((rest, literal) => (count(literal) > 0 ? rest.replaceAll(literal, "") : rest), verbatim);
  return count(bare) === 0 && bare.includes(" ") ? verbatim : text;
}

function isCSharp({ outline, block, faults }: CodeBlock): boolean {
  const items = allItems(outline.items).filter(({ kind }) => kind !== "incomplete" && kind !== "empty");
  const declares = items.some(({ kind }) => kind !== "statement" && kind !== "variable");
  // Output such as `True` or `(3, -4)` parses as an expression once it has a semicolon.
  const substantial =
    declares || outline.calls.length > 0 || outline.words.includes("new") || (faults === 0 && items.length > 0);
  const isResult = block.section === "expected" || block.section === "actual";
  const tolerated = isCSharpTag(block.language) && !isResult ? outline.tokens / 6 : outline.tokens / 40;
  if (items.length === 0 || outline.errors.length > tolerated) return false;
  if (isResult || !isCSharpTag(block.language))
    return substantial && faults <= Math.max(isResult ? 0 : 1, outline.tokens / 8);
  return substantial || outline.tokens > 2;
}
