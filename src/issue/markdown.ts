import type { Root } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { InputError } from "../support/errors.js";

const DEEPEST_NESTING = 32;
/** Of brackets and emphasis marks in one paragraph. The parser's time grows with their square. */
const MOST_MARKS = 2000;

const TOO_DEEP = new RegExp(`^(?:[ \\t]*(?:>|[-*+][ \\t]|\\d{1,9}[.)][ \\t])){${DEEPEST_NESTING + 1}}`);

export function parseMarkdown(text: string): Root {
  checkComplexity(text);
  return fromMarkdown(text, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] });
}

function checkComplexity(text: string): void {
  let fence: string | undefined;
  let marks = 0;
  for (const [index, line] of text.split("\n").entries()) {
    const mark = /^ {0,3}(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
    if (mark && (!fence || mark.startsWith(fence))) fence = fence ? undefined : mark;
    if (fence) continue;
    marks = line.trim() === "" ? 0 : marks + (line.match(/[\]*_~]/g)?.length ?? 0);
    if (TOO_DEEP.test(line)) {
      throw new InputError("too-deep", `Line ${index + 1} nests quotes or lists more than ${DEEPEST_NESTING} deep.`);
    }
    if (marks > MOST_MARKS) {
      const message = `The paragraph at line ${index + 1} has more than ${MOST_MARKS} brackets and emphasis marks.`;
      throw new InputError("too-deep", message, "Put logs and data in a code block.");
    }
  }
}
