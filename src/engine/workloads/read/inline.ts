// A repro that is one expression in a sentence: "`Foo.Bar(1)` returns `2`".
import type { Compiler } from "../../../platform/compiler/compiler.js";
import { unique } from "../../../platform/support/text.js";
import { type Document, proseOf } from "../../../report/document.js";
import { inlineCode, maskCode } from "../../../report/sentences.js";
import { tidy } from "../repair/tidy.js";
import type { Candidate } from "./candidates.js";

const MAX_EXPRESSIONS = 4;

// A chain of calls on a literal or a type, such as "at dawn".Transform(To.TitleCase).
const BARE_CALL =
  /(?<![\w.`"])(?:"[^"\n]{0,200}"|\d{1,18}|[A-Z]\w{0,60})(?:\.[A-Z]\w{0,60}(?:\((?:"[^"\n]{0,200}"|[^()"\n]){0,200}\))?){1,8}(?<=\))/g;

/** With `unmarked`, a call needs no backticks around it. */
export async function inlineCandidates(compiler: Compiler, document: Document, unmarked = false): Promise<Candidate[]> {
  const prose = [
    proseOf(document, "repro"),
    proseOf(document, "description"),
    proseOf(document, "actual"),
    document.title,
  ];
  // A call with no literal in it names an API; it does not use one.
  const spans = unique([
    ...prose.flatMap(inlineCode),
    ...(unmarked ? prose.flatMap((text) => maskCode(text).match(BARE_CALL) ?? []) : []),
  ]).filter((span) => /[.(]/.test(span) && /\(.*["'\d].*\)|\d.*\(|"\.\w/.test(span));
  // A bare `throw` fails wherever it runs, and so shows nothing.
  const usable = spans.filter((span) => !/^\s*throw\b/.test(span));
  const snippets = await Promise.all(usable.slice(0, 4 * MAX_EXPRESSIONS).map((span) => tidy(compiler, span)));
  return snippets
    .filter(
      ({ outline, elided }) =>
        outline.errors.length === 0 && !elided && (outline.calls.length > 0 || outline.words.includes("new")),
    )
    .filter(({ outline }) => outline.items.every(({ kind }) => kind === "statement" || kind === "variable"))
    .slice(0, MAX_EXPRESSIONS)
    .map((snippet) => ({ snippets: [{ ...snippet, repairs: ["Took the expression from a sentence"] }], inline: true }));
}
