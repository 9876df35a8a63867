// Puts snippets together as one file that C# accepts: usings, statements, loose members, then types.
import type { Item, Outline } from "../../../platform/compiler/compiler-protocol.js";
import { ACCESS, applyEdits, indent, setAccess } from "../../../platform/compiler/edits.js";
import { unique } from "../../../platform/support/text.js";

/** An item with its own text. Its offsets are those of `source`. */
export interface Chunk {
  item: Item;
  source: string;
  text: string;
}

export interface Layout {
  usings: string[];
  attributes: string[];
  statements: Chunk[];
  /** Methods, fields and properties with no class around them. */
  members: Chunk[];
  types: Chunk[];
  /** False when the snippets, as written, are not one valid file. */
  inOrder: boolean;
  /** The first snippet as it was written. */
  original: string;
}

const MEMBER_MODIFIERS = [...ACCESS, "override", "virtual", "partial", "readonly", "volatile"];

export function layOut(snippets: { source: string; outline: Outline }[]): Layout {
  const layout: Layout = {
    usings: [],
    attributes: [],
    statements: [],
    members: [],
    types: [],
    inOrder: snippets.length === 1,
    original: snippets[0]?.source ?? "",
  };
  for (const { source, outline } of snippets) add(layout, source, outline.items);
  layout.usings = unique(layout.usings).sort(
    (a, b) => Number(b.startsWith("global ")) - Number(a.startsWith("global ")),
  );
  const members = layout.statements.filter(belongsInClass(layout));
  layout.members.push(...members);
  layout.statements = layout.statements.filter((chunk) => !members.includes(chunk));
  layout.inOrder &&= layout.members.length === 0;
  return layout;
}

/** With no modifier, a method parses as a local function and a field as a variable. */
function belongsInClass({ statements, members }: Layout): (chunk: Chunk) => boolean {
  const items = [...statements, ...members].map(({ item }) => item);
  const methods = items.filter(({ kind }) => kind === "method");
  const isUncalled = (method: Item): boolean =>
    !items.some((item) => item !== method && item.uses.includes(method.names[0] ?? ""));
  const couldBeField = ({ item }: Chunk): boolean =>
    item.kind === "variable" && !item.uses.includes("var") && methods.some(isUncalled);
  if (statements.every((chunk) => chunk.item.kind === "method" || couldBeField(chunk))) return () => true;
  // A local function cannot be overloaded, take __arglist or be called by a real member.
  const names = methods.flatMap((method) => method.names);
  const called = new Set(members.flatMap(({ item }) => item.uses));
  return ({ item }) =>
    item.kind === "method" &&
    (item.parameters.some(({ type }) => type === "") ||
      item.names.some((name) => called.has(name) || names.indexOf(name) !== names.lastIndexOf(name)));
}

function add(layout: Layout, source: string, items: Item[]): void {
  for (const [index, item] of items.entries()) {
    // The last item takes the comments and directives after it.
    const chunk = { item, source, text: source.slice(item.start, index === items.length - 1 ? undefined : item.end) };
    if (item.kind === "using" || item.kind === "attribute") {
      layout.inOrder &&= layout.statements.length + layout.types.length === 0;
      layout[item.kind === "using" ? "usings" : "attributes"].push(chunk.text.trim());
    } else if (item.bodyStart !== undefined) {
      layout.inOrder &&= layout.statements.length + layout.types.length === 0;
      layout.types.push({
        ...chunk,
        text: `namespace ${item.names[0]}\n{\n${indent(source.slice(item.bodyStart))}\n}\n`,
      });
    } else if (item.kind === "type" || item.kind === "interface" || item.kind === "namespace") {
      const nested = item.modifiers.some((modifier) => modifier === "private" || modifier === "protected");
      layout.inOrder &&= !nested;
      layout.types.push(nested ? { ...chunk, text: withModifiers(chunk, ["public"]) } : chunk);
    } else if (isLooseMember(item)) {
      layout.members.push(chunk);
    } else if (item.kind !== "empty") {
      layout.inOrder &&= layout.types.length === 0;
      layout.statements.push(chunk);
    }
  }
}

function isLooseMember({ kind, modifiers, parameters }: Item): boolean {
  if (kind === "member" || kind === "constructor" || (kind === "variable" && modifiers.includes("static"))) return true;
  const marked = modifiers.some((modifier) => MEMBER_MODIFIERS.includes(modifier)) && !modifiers.includes("ref");
  return marked || parameters.some(({ receiver }) => receiver);
}

export function withModifiers({ item, source, text }: Chunk, modifiers: string[]): string {
  const edit = setAccess(source, item, modifiers);
  return applyEdits(text, [{ ...edit, start: edit.start - item.start, end: edit.end - item.start }]);
}

export function asClass(header: string, members: string[]): string {
  return members.length === 0 ? "" : `${header}\n{\n${indent(members.join(""))}\n}`;
}

export function joinParts(parts: string[]): string {
  const trimmed = parts.map((part) => part.replace(/^\s*\n/, "").trimEnd());
  return `${trimmed.filter((part) => part !== "").join("\n\n")}\n`;
}
