// Repairs of one block's syntax, before it is known what the block is for.
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Outline } from "../../../platform/compiler/compiler-protocol.js";
import { applyEdits, type Edit, insert, remove, replace, textOf } from "../../../platform/compiler/edits.js";
import { unique } from "../../../platform/support/text.js";
import { withoutInvisible } from "../../../report/decode.js";

const MAX_ROUNDS = 8;

export interface Snippet {
  source: string;
  outline: Outline;
  repairs: string[];
  /** The reporter left code out. */
  elided: boolean;
  /** Syntax errors before any repair. */
  faults: number;
}

type TidyRule = (source: string, outline: Outline) => Edit[];

const ELLIPSES = "Dropped the `...` that stands for omitted code";
const STEPS: [string, TidyRule][] = [
  ["Dropped lines that are not C#", foreignLines],
  ["Straightened curly quotes", curlyQuotes],
  ["Replaced full-width and invisible characters", foreignCharacters],
  ["Dropped the `**` that marks a line as bold", boldMarks],
  [ELLIPSES, ellipses],
  ["Dropped a namespace that statements cannot be in", namespaceAroundStatements],
  ["Added missing semicolons", semicolons],
  ["Balanced the braces", braces],
];

export async function tidy(compiler: Compiler, text: string): Promise<Snippet> {
  let source = `${dedent(withoutPrompts(text)).trimEnd()}\n`;
  let outline = await compiler.outline(source);
  const faults = outline.errors.length;
  const repairs = new Set(withoutPrompts(text) === text ? [] : ["Took the input lines of an interactive session"]);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const [repair, edits] =
      STEPS.map(([name, step]) => [name, step(source, outline)] as const).find(([, edits]) => edits.length > 0) ?? [];
    if (!repair || !edits) break;
    source = applyEdits(source, edits);
    outline = await compiler.outline(source);
    repairs.add(repair);
  }
  return { source, outline, repairs: [...repairs], elided: repairs.has(ELLIPSES), faults };
}

function withoutPrompts(text: string): string {
  if (!text.startsWith("> ")) return text;
  return text
    .split("\n")
    .filter((line) => /^[>.] /.test(line))
    .map((line) => line.slice(2))
    .join("\n");
}

function dedent(text: string): string {
  const lines = text.split("\n");
  const width = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), 80);
  // Indentation inside a verbatim string is content.
  return text.includes('@"') ? text : lines.map((line) => line.slice(width)).join("\n");
}

/** Directives of file-based apps and scripts, and file names or shell commands where they break the syntax. */
function foreignLines(source: string, outline: Outline): Edit[] {
  const directives = outline.directives.filter((span) => /^#(:|!|r )/.test(textOf(source, span)));
  const broken = new Set(outline.errors.map(({ line }) => line));
  const edits = directives.map((span) => remove(source, span));
  let start = 0;
  for (const [index, line] of source.split("\n").entries()) {
    const foreign = /^\s*([\w/\\.-]+\.cs:?|(\$ )?dotnet (add|new|run|build|package) .*|c#|csharp|```)\s*$/i.test(line);
    const nearError = broken.has(index + 1) || broken.has(index + 2);
    if (foreign && nearError) edits.push(remove(source, { start, end: start + line.length }));
    start += line.length + 1;
  }
  return edits;
}

function namespaceAroundStatements(source: string, { items, errors }: Outline): Edit[] {
  return items.flatMap(({ head, bodyStart, members }) => {
    const onlyTypes =
      members.every(({ kind }) => ["type", "interface", "using"].includes(kind)) &&
      !errors.some(({ id }) => id === "CS0116" || id === "CS1022");
    return bodyStart === undefined || onlyTypes ? [] : [remove(source, { start: head, end: bodyStart })];
  });
}

function curlyQuotes(source: string, { errors }: Outline): Edit[] {
  const unexpected = errors.filter(({ id }) => id === "CS1056");
  if (!unexpected.some(({ message }) => /[“”‘’]/.test(message))) return [];
  return unexpected.flatMap(({ line }) => {
    const lines = source.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    const text = lines[line - 1] ?? "";
    const straight = text.replace(/[“”]/g, '"').replace(/[‘’]/g, "'");
    return straight === text ? [] : [replace({ start, end: start + text.length }, straight)];
  });
}

/** The compiler names each one, so those in strings and comments stay. */
function foreignCharacters(source: string, { errors }: Outline): Edit[] {
  const starts = unique(errors.filter(({ id }) => id === "CS1056").map(({ start }) => start));
  return starts
    .flatMap((near) => {
      const start = [near, near + 1, near - 1].find((at) =>
        /[\uff01-\uff5e\u200b-\u200d\u2060]/.test(source[at] ?? ""),
      );
      return start === undefined ? [] : [start];
    })
    .filter((start, index, all) => all.indexOf(start) === index)
    .map((start) => replace({ start, end: start + 1 }, withoutInvisible(source.charAt(start)).normalize("NFKC")));
}

/** People put Markdown's bold marks around the line that matters, though a code block shows them as they are. */
function boldMarks(source: string, { errors }: Outline): Edit[] {
  if (errors.length === 0) return [];
  return [...source.matchAll(/^([ \t]*)\*\*(?=[\w[])(.*?\S)\*\*(?=;?[ \t]*(\/\/.*)?$)/gm)].map((match) =>
    replace({ start: match.index, end: match.index + match[0].length }, `${match[1]}${match[2]}`),
  );
}

/** Only where whole statements, members or elements were left out. A missing value or argument cannot be dropped. */
function ellipses(source: string, outline: Outline): Edit[] {
  return outline.ellipses
    .filter((dots) => {
      const ownLine = remove(source, dots).end > dots.end;
      const between = ["", ";", "{", "}"].includes(dots.before) || (dots.before === "," && dots.after === "}");
      return between || (ownLine && !["=", "(", "=>", "return"].includes(dots.before) && dots.after !== ")");
    })
    .map((dots) => remove(source, dots));
}

function semicolons(source: string, { errors, comments }: Outline): Edit[] {
  const endsLine = (offset: number): boolean => {
    const rest = source.slice(offset, source.indexOf("\n", offset));
    const next = offset + rest.length - rest.trimStart().length;
    return rest.trim() === "" || rest.trim() === "}" || comments.some(({ start }) => start === next);
  };
  // After a declaration the parser asks for a comma. Only the first is sure: the rest may follow from it.
  const missing = errors.filter(
    ({ id, message }, index) => id === "CS1002" || (id === "CS1003" && message.includes("','") && index === 0),
  );
  return missing
    .map(({ start }) => source.slice(0, start).trimEnd().length)
    .filter((offset) => endsLine(offset) && !";{,".includes(source[offset - 1] ?? ";"))
    .map((offset) => insert(offset, ";"));
}

function braces(source: string, { errors }: Outline): Edit[] {
  const atEnd = (offset: number): boolean => /^[\s}]*$/.test(source.slice(offset));
  if (errors.length === 0 || !errors.every(({ start }) => atEnd(start))) return [];
  if (errors.some(({ id }) => id === "CS1513")) return [insert(source.length, "}\n")];
  return errors.filter(({ id }) => id === "CS1022").map((error) => remove(source, error));
}
