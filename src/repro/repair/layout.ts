// Puts snippets together as one file that C# accepts: usings, statements, loose members, then types.
import type { Compiler } from "../../dotnet/compiler.js";
import type { Item, Outline } from "../../dotnet/compiler-protocol.js";
import { unique } from "../../support/text.js";
import { ACCESS, applyEdits, indent, setAccess } from "../edits.js";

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
}

const MEMBER_MODIFIERS = [...ACCESS, "override", "virtual", "partial", "readonly", "volatile"];

export async function layOut(compiler: Compiler, snippets: { source: string; outline: Outline }[]): Promise<Layout> {
  const layout: Layout = {
    usings: [],
    attributes: [],
    statements: [],
    members: [],
    types: [],
    inOrder: snippets.length === 1,
  };
  for (const { source, outline } of snippets) await add(compiler, layout, source, outline.items);
  layout.usings = unique(layout.usings).sort(
    (a, b) => Number(b.startsWith("global ")) - Number(a.startsWith("global ")),
  );
  // Local functions cannot be overloaded, and a real member cannot call them.
  const names = layout.statements.filter(({ item }) => item.kind === "method").flatMap(({ item }) => item.names);
  const called = new Set(layout.members.flatMap(({ item }) => item.uses));
  const hasStatements = layout.statements.some(({ item }) => item.kind !== "method");
  const isMember = ({ item }: Chunk): boolean =>
    item.kind === "method" &&
    (!hasStatements || item.names.some((name) => called.has(name) || names.indexOf(name) !== names.lastIndexOf(name)));
  layout.members.push(...layout.statements.filter(isMember));
  layout.statements = layout.statements.filter((chunk) => !isMember(chunk));
  layout.inOrder &&= layout.members.length === 0;
  return layout;
}

async function add(compiler: Compiler, layout: Layout, source: string, items: Item[]): Promise<void> {
  for (const [index, item] of items.entries()) {
    // The last item takes the comments and directives after it.
    const chunk = { item, source, text: source.slice(item.start, index === items.length - 1 ? undefined : item.end) };
    if (item.kind === "using" || item.kind === "attribute") {
      layout.inOrder &&= layout.statements.length + layout.types.length === 0;
      layout[item.kind === "using" ? "usings" : "attributes"].push(chunk.text.trim());
    } else if (item.kind === "namespace" && item.bodyStart !== undefined) {
      await addFileNamespace(compiler, layout, item, source.slice(item.bodyStart));
      return;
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

function isLooseMember(item: Item): boolean {
  if (item.kind === "member" || item.kind === "constructor") return true;
  if (item.kind === "variable" && item.modifiers.includes("static")) return true;
  const marked = item.modifiers.some((modifier) => MEMBER_MODIFIERS.includes(modifier));
  return (
    (marked && item.kind !== "statement" && !item.modifiers.includes("ref")) ||
    item.parameters.some(({ receiver }) => receiver)
  );
}

/** What follows `namespace X;` is parsed as members, so statements there only show when it is parsed alone. */
async function addFileNamespace(compiler: Compiler, layout: Layout, item: Item, body: string): Promise<void> {
  const name = item.names[0] ?? "";
  const inner: Layout = { ...layout, usings: [], statements: [], members: [], types: [] };
  await add(compiler, inner, body, (await compiler.outline(body)).items);
  const loose = inner.statements.length + inner.members.length > 0;
  layout.inOrder &&= inner.inOrder && !loose && layout.statements.length + layout.types.length === 0;
  layout.usings.push(...inner.usings);
  layout.statements.push(...inner.statements);
  layout.members.push(...inner.members);
  const text = `namespace ${name}\n{\n${indent(inner.types.map((type) => type.text).join(""))}\n}\n`;
  if (loose) layout.types.push(...inner.types);
  else layout.types.push({ item: { ...item, members: inner.types.map((type) => type.item) }, source: body, text });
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
