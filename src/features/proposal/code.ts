// Sorts a proposal's code into signatures, an implementation, usage examples and tests.

import { hasMain, isTest } from "../../engine/workloads/repair/entry-point.js";
import type { Compiler } from "../../platform/compiler/compiler.js";
import type { Item } from "../../platform/compiler/compiler-protocol.js";
import { allItems, applyEdits, replace } from "../../platform/compiler/edits.js";
import { InputError } from "../../platform/support/errors.js";
import { unique } from "../../platform/support/text.js";
import { blocksOf, type Document, proseOf } from "../../report/document.js";
import type { Report } from "../../report/report.js";
import { type SketchBlock, undiff } from "./diff.js";
import { codeIn, type Form } from "./form.js";

const MAX_BLOCKS = 60;

export interface ProposalCode {
  /** What stands under "API Proposal", with or without bodies. */
  api: SketchBlock[];
  /** The same blocks as they were before the change, where they are diffs. */
  replaced: SketchBlock[];
  /** Code that was given with the command, or that stands under a heading such as "Prototype". */
  implementation: SketchBlock[];
  usage: string[];
  tests: string[];
  /** Names in the title, and `Type.Member` pairs anywhere in the prose. They tell where loose members belong. */
  mentions: string[];
}

interface Split {
  declarations?: string;
  usage?: string;
  tests?: string;
}

export async function sortCode(
  compiler: Compiler,
  report: Report,
  document: Document,
  form: Form,
): Promise<ProposalCode> {
  const count = codeIn(blocksOf(document)).length;
  if (count > MAX_BLOCKS)
    throw new InputError("too-large", `The proposal has ${count} code blocks, and the limit is ${MAX_BLOCKS}.`);
  const splitAll = (texts: string[]): Promise<Split[]> => Promise.all(texts.map((text) => split(compiler, text)));
  const textsOf = (...parts: Form["api"][]): string[] => codeIn(parts.flat()).map((block) => undiff(block).after.text);
  // `report.code` joins a command's blocks into one text, so the separate blocks are taken from its comment.
  const commented = textsOf(form.other).filter((text) => report.code?.includes(text));
  const given = await splitAll(report.code === undefined ? [] : commented.length > 0 ? commented : [report.code]);
  const written = await splitAll(textsOf(form.prototype));
  const [usage, rest] = [await splitAll(textsOf(form.usage)), await splitAll(textsOf(form.tests))];

  // In an issue that does not follow the form, a block with only declarations is taken as the API.
  const isFormless = codeIn(form.api).length === 0;
  const blocks = codeIn(isFormless ? form.motivation : form.api).map(undiff);
  const own = await splitAll(blocks.map(({ after }) => after.text));
  const api = blocks.flatMap(({ after, replaced }, index) => {
    const { declarations, usage: statements, tests } = own[index] ?? {};
    if (isFormless && (statements !== undefined || form.api.length > 0)) return [];
    return [{ after: tests === undefined ? after : { text: declarations ?? "" }, replaced }];
  });

  const some = (key: keyof Split, ...lists: Split[][]): string[] | undefined =>
    lists.map((list) => list.flatMap((one) => one[key] ?? [])).find((texts) => texts.length > 0);
  const examples = textsOf(form.usage).filter((_, index) => usage[index]?.tests === undefined);
  const prose = `${document.title}\n${proseOf(document)}`;
  return {
    api: api.map(({ after }) => after),
    replaced: api.flatMap(({ replaced }) => replaced ?? []),
    implementation: (some("declarations", given, written) ?? []).map((text) => ({ text })),
    usage:
      some("usage", given) ??
      (examples.length > 0 ? examples : (some("usage", isFormless && form.api.length === 0 ? own : []) ?? [])),
    tests: some("tests", given, [...rest, ...usage, ...written, ...own]) ?? [],
    mentions: unique([
      ...(document.title.replace(/^\s*\[.*?\]/, "").match(/\b[A-Z]\w+/g) ?? []),
      ...[...prose.matchAll(/\b([A-Z]\w+)(?:<[^<>\n]*>)?(?=\.([A-Z]\w+))/g)].map(
        ([, type, member]) => `${type}.${member}`,
      ),
      // A member whose type shows only in the usage example.
      ...examples.flatMap(calledMembers),
    ]).slice(0, 500),
  };
}

/** `Type.Member` for each call on a variable whose type the example writes out. */
function calledMembers(example: string): string[] {
  const declared = [
    ...example.matchAll(/\b(?:([A-Z]\w*)(?:<[^=;\n]{1,100}>)? (\w+) ?[=;,)]|var (\w+) ?= ?new ([A-Z]\w*))/g),
  ];
  const typeOf = new Map(declared.map(([, type, name, variable, created]) => [name ?? variable, type ?? created]));
  return [...example.matchAll(/\b(\w+)\.([A-Z]\w*)/g)].flatMap(([, name, member]) =>
    typeOf.has(name) ? [`${typeOf.get(name)}.${member}`] : [],
  );
}

async function split(compiler: Compiler, text: string): Promise<Split> {
  const { items } = await compiler.outline(text);
  const top = items
    .flatMap((item) => (item.kind === "namespace" ? item.members : [item]))
    .filter(({ kind }) => kind !== "using" && kind !== "empty");
  function roleOf(item: Item): keyof Split {
    if (allItems([item]).some(isTest)) return "tests";
    const runs = item.kind === "statement" || (item.kind === "variable" && !item.modifiers.includes("public"));
    return runs || hasMain(allItems([item])) ? "usage" : "declarations";
  }
  const only = (role: keyof Split): string | undefined =>
    top.some((item) => roleOf(item) === role)
      ? applyEdits(
          text,
          top.filter((item) => roleOf(item) !== role).map((item) => replace(item, "")),
        )
      : undefined;
  // Beside tests or statements, only public types are the API. The rest are their helpers.
  const isApi = top.some(
    (item) => roleOf(item) === "declarations" && item.modifiers.includes("public") && item.kind !== "method",
  );
  const [usage, tests] = [only("usage"), only("tests")];
  if (!isApi && tests !== undefined) return { tests: text };
  if (!isApi && usage !== undefined) return { usage: text };
  return { declarations: only("declarations"), usage, tests };
}
