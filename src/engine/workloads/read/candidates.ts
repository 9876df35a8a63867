// Which blocks make a program together, and which of those programs is likeliest to be the repro.
import type { Item } from "../../../platform/compiler/compiler-protocol.js";
import { allItems } from "../../../platform/compiler/edits.js";
import type { Section } from "../../../report/sections.js";
import { hasMain, isTest } from "../repair/entry-point.js";
import type { Snippet } from "../repair/tidy.js";
import type { CodeBlock } from "./blocks.js";

const MAX_CANDIDATES = 6;

export interface Candidate {
  snippets: Snippet[];
  /** The snippet that the others were added for. */
  root?: Snippet;
  /** An expression taken from a sentence. */
  inline?: boolean;
}

const SECTION_WEIGHT: Partial<Record<Section, number>> = {
  repro: 30,
  description: 15,
  other: 0,
  actual: 0,
  configuration: 0,
};
const CONTROL = /\b(works?|working|succeeds?|passes|fine|fix(es|ed)?|work-?around|instead|avoid|solution)\b/i;
const FAILING =
  /\b(fail(s|ing|ed)?|throws?|crash\w*|hangs?|repro\w*|bug|broken|wrong|incorrect\w*|error|exception)\b|(\bnot|n't|longer) work/i;
const FRAMEWORK_SOURCE = /github\.com\/dotnet\/\w+\/blob|source\.dot\.net|generated (code|source)|generates/i;

export function candidatesOf(blocks: CodeBlock[]): Candidate[] {
  const usable = blocks.filter(({ block }) => block.section !== "workaround" && block.section !== "regression");
  const distinct = usable.filter(
    (one, index) => usable.findIndex(({ source }) => squash(source) === squash(one.source)) === index,
  );
  // Under "Expected", code is a wish, unless it is a whole program.
  const eligible = distinct.filter(
    (code) => !onlyUsings(code) && (code.block.section !== "expected" || hasMain(allItems(code.outline.items))),
  );
  const suspects = eligible.filter((block) => !isControl(block));
  const roots = suspects.some(drives) || !eligible.some(drives) ? suspects : eligible;
  const needs = new Map(roots.map((root) => [root, withDependencies(root, distinct)]));
  const builds = (user: CodeBlock, on: CodeBlock): boolean => user !== on && needs.get(user)?.includes(on) === true;
  // A block that a likelier one builds on is not a repro of its own.
  const isPart = (root: CodeBlock): boolean =>
    !hasMain(allItems(root.outline.items)) &&
    roots.some(
      (other) =>
        builds(other, root) &&
        !builds(root, other) &&
        (!drives(root) || (drives(other) && other.block.section === root.block.section)),
    );
  return roots
    .filter((root) => !isPart(root))
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MAX_CANDIDATES)
    .map((root) => ({ snippets: needs.get(root) ?? [root], root }));
}

function squash(source: string): string {
  return source.replace(/\s+/g, "");
}

function onlyUsings({ outline }: Snippet): boolean {
  return outline.items.every(({ kind }) => kind === "using" || kind === "attribute");
}

function isControl({ block }: CodeBlock): boolean {
  return CONTROL.test(block.leadIn) && !FAILING.test(block.leadIn);
}

function isLoneEntry({ kind, hasBody, parameters, returns }: Item): boolean {
  return kind === "method" && hasBody && parameters.length === 0 && /^(void|Task)$/.test(returns);
}

function drives({ outline }: Snippet): boolean {
  const items = allItems(outline.items);
  const hasStatements = outline.items.some(
    ({ kind, modifiers }) => kind === "statement" || (kind === "variable" && !modifiers.includes("static")),
  );
  return (
    hasStatements ||
    outline.items.some(isLoneEntry) ||
    hasMain(items) ||
    items.some((item) => isTest(item) || item.names[0] === "Main")
  );
}

function weight(code: CodeBlock): number {
  const { block, outline, index } = code;
  const quoted =
    FRAMEWORK_SOURCE.test(block.leadIn) || outline.words.includes("SR") || outline.words.includes("ThrowHelper");
  return (
    (SECTION_WEIGHT[block.section] ?? 0) +
    (drives(code) ? 20 : 0) +
    (hasMain(allItems(outline.items)) ? 5 : 0) +
    (FAILING.test(block.leadIn) ? 6 : 0) +
    Math.min(outline.tokens, 100) / 20 -
    (quoted ? 40 : 0) -
    (outline.errors.length > 0 ? 10 : 0) -
    index / 10
  );
}

/** Types at any depth of namespaces, and members and variables that have no class around them. */
function declared(items: Item[]): string[] {
  return items.flatMap((item) => {
    if (item.kind === "namespace") return declared(item.members);
    if (item.kind === "using") return [];
    const extensions = item.members.filter(({ parameters }) => parameters[0]?.receiver);
    const names = [...item.names, ...extensions.flatMap((method) => method.names)];
    return names.flatMap((name) => [name, name.replace(/Attribute$/, "")]);
  });
}

function withDependencies(root: CodeBlock, all: CodeBlock[]): CodeBlock[] {
  const taken = [root];
  const declares = new Map(all.map((block) => [block, declared(block.outline.items)]));
  const defines = (block: CodeBlock, name: string): boolean =>
    declares.get(block)?.includes(name) ||
    allItems(block.outline.items).some((item) => item.kind === "type" && item.names.includes(name));
  const distance = ({ index }: CodeBlock): number =>
    index < root.index ? root.index - index : index - root.index + 0.5;
  for (const block of taken) {
    for (const name of new Set(block.outline.items.flatMap((item) => item.uses))) {
      if (taken.some((other) => defines(other, name))) continue;
      const [source] = all
        .filter((other) => declares.get(other)?.includes(name) && canSupply(other, block, name))
        .sort((a, b) => Number(drives(a)) - Number(drives(b)) || distance(a) - distance(b));
      if (source) taken.push(source);
    }
  }
  const blocks = [...taken, ...all.filter(onlyUsings)].sort((a, b) => a.index - b.index);
  // Of another repro, only the types are wanted, not its statements.
  return blocks.map((block) => (block === root || suppliesVariables(block, taken) ? block : typesOnly(block)));
}

function variablesOf({ outline }: CodeBlock): string[] {
  return outline.items.filter(({ kind }) => kind === "variable").flatMap(({ names }) => names);
}

/** A loose method with the name of one that the user has is an alternative to it, and would take over its calls. */
function offersAnother(supplier: CodeBlock, user: CodeBlock, name: string): boolean {
  const isIt = ({ kind, names }: Item): boolean => kind === "method" && names.includes(name);
  return supplier.outline.items.some(isIt) && allItems(user.outline.items).some(isIt);
}

/** Only earlier statements can declare a variable for later statements. */
function canSupply(supplier: CodeBlock, user: CodeBlock, name: string): boolean {
  if (offersAnother(supplier, user, name)) return false;
  if (!variablesOf(supplier).includes(name)) return supplier.block.section !== "expected";
  return (
    supplier.index < user.index &&
    user.outline.items.some((item) => item.members.length === 0 && item.uses.includes(name))
  );
}

function suppliesVariables(block: CodeBlock, taken: CodeBlock[]): boolean {
  return taken.some(
    (other) =>
      other.index > block.index &&
      variablesOf(block).some((name) => !variablesOf(other).includes(name) && other.outline.words.includes(name)),
  );
}

function typesOnly(block: CodeBlock): CodeBlock {
  const isStatement = ({ kind, modifiers }: Item): boolean =>
    kind === "statement" || (kind === "variable" && modifiers.length === 0);
  if (!block.outline.items.some(isStatement)) return block;
  const items = block.outline.items.filter((item) => !isStatement(item));
  const source = block.source.slice(0, items.at(-1)?.end);
  return { ...block, source, outline: { ...block.outline, items } };
}
