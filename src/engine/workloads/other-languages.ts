// A report's F# or Visual Basic as a workload. It gets no repairs but opens, imports and an entry point.
import type { Outline } from "../../platform/compiler/compiler-protocol.js";
import { indent } from "../../platform/compiler/edits.js";
import { unique } from "../../platform/support/text.js";
import type { Block, Document } from "../../report/document.js";
import { blocksOf } from "../../report/document.js";
import { readEnvironment } from "../../report/environment.js";
import { errorsOf } from "../build/compilation.js";
import type { Draft } from "../judge/case.js";
import type { Target, Workload } from "../model.js";
import type { Engine } from "../run/engine.js";
import type { Choice } from "./choose.js";
import { caseOf } from "./choose.js";
import type { Reading } from "./reading.js";
import { filesOf } from "./reading.js";
import { baseWorkload } from "./settings.js";
import { withWebDriver } from "./web.js";

const LANGUAGES = {
  fsharp: {
    tag: /^(fs|fsx|fsi|f#|fsharp)$/,
    looks: /^[ \t]*(open System|let (rec |mutable )?\w+( \w+| ?\(.*\))* =.*[^;\n](;;)?$|\[<EntryPoint>\]|printfn )/m,
    prepare: asFSharpProgram,
  },
  vb: {
    tag: /^(vb|vbnet|vb\.net|visualbasic|vba)$/,
    looks: /^[ \t]*(Imports System|End (Sub|Module|Function)|Dim \w+ (As|=))/m,
    prepare: asVisualBasicProgram,
  },
} as const;

export interface OtherCode {
  kind: keyof typeof LANGUAGES;
  blocks: Block[];
}

export function otherCodeOf(document: Document): OtherCode | undefined {
  const offered = blocksOf(document).filter(({ section }) => ["description", "repro", "other"].includes(section));
  for (const kind of ["fsharp", "vb"] as const) {
    const { tag, looks } = LANGUAGES[kind];
    const blocks = offered.filter(
      ({ language, text }) =>
        tag.test(language) || (/^(|text)$/.test(language) && looks.test(text) && !/[^;];\s*$/m.test(text)),
    );
    if (blocks.length > 0) return { kind, blocks };
  }
  return undefined;
}

/** All its blocks together, or else each alone. */
export async function chooseOther(
  { kind, blocks }: OtherCode,
  reading: Reading,
  targets: Target[],
  engine: Engine,
): Promise<Choice> {
  const { document, project, packages, libraryNamespaces } = reading;
  const base = {
    ...baseWorkload(project, undefined, readEnvironment(document, []).env),
    ...filesOf(document),
    packages: packages.usable,
    libraryNamespaces,
    builder: { kind },
  };
  const attempts = unique([
    blocks.map(({ text }) => text).join("\n\n"),
    ...blocks.slice(0, MAX_ALONE).map(({ text }) => text),
  ]);
  let best: { draft: Draft; target: Target } | undefined;
  for (const [text, target] of attempts.flatMap((one) => targets.slice(0, 2).map((other) => [one, other] as const))) {
    const { source, repairs } = LANGUAGES[kind].prepare(text);
    const workload: Workload = { ...base, source, words: unique(source.match(/\w+/g) ?? []) };
    const errors = errorsOf(await engine.build(workload, target));
    const draft = { workload, outline: plainOutline(source), repairs, scaffolding: [], errors, doubts: [] };
    if (!best || errors.length === 0) best = { draft, target };
    if (errors.length === 0) break;
  }
  if (!best) throw new Error("There is no target to build on.");
  return {
    report: caseOf(withWebDriver(best.draft, document), reading, (block) => blocks.includes(block)),
    candidate: { snippets: [] },
    notes: [],
    target: best.target,
  };
}

const MAX_ALONE = 3;

/** What the judge needs to know of code that Roslyn cannot read. */
function plainOutline(source: string): Outline {
  const strings = [...source.matchAll(/"([^"\n]*)"/g)].map(([, text = ""]) => text);
  return {
    items: [],
    errors: [],
    tokens: 0,
    words: unique(source.match(/\w+/g) ?? []),
    strings,
    comments: [],
    directives: [],
    ellipses: [],
    calls: [],
  };
}

function asFSharpProgram(text: string): { source: string; repairs: string[] } {
  // A pasted session has prompts, and the answers between them.
  const typed = /^> /m.test(text) ? (text.match(/^> [\s\S]*?;;/gm) ?? []).join("\n").replace(/^[>-] /gm, "") : text;
  const code = typed.replace(/;;[ \t]*$/gm, "").replace(/^#[ri] +"nuget:.*$/gm, "");
  const opens =
    !/^\s*(open System\s*$|module [\w.]+\s*$|namespace )/m.test(code) &&
    /\b[A-Z]\w+[.(]/.test(code.replace(/\bSystem(\.\w+)+/g, ""));
  return {
    source: `${opens ? "open System\n" : ""}${code}\n`,
    repairs: [...(code === text ? [] : ["Took the code out of a script"]), ...(opens ? ["Added `open System`"] : [])],
  };
}

function asVisualBasicProgram(text: string): { source: string; repairs: string[] } {
  if (/^\s*((Public|Friend|Partial) )*(Module|Class) /im.test(text) && /\b(Sub|Function) Main\b/i.test(text))
    return { source: `${text}\n`, repairs: [] };
  const [imports, body] = [
    text.match(/^\s*(Imports|Option) .*$/gim) ?? [],
    text.replace(/^\s*(Imports|Option) .*$/gim, "").trim(),
  ];
  const main = /\b(Sub|Function) Main\b/i.test(body) ? body : `Sub Main()\n${indent(body)}\nEnd Sub`;
  return {
    source: [...imports, `Module Program\n${indent(main)}\nEnd Module\n`].join("\n"),
    repairs: ["Added an entry point"],
  };
}
