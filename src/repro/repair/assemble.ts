// Makes one program with an entry point out of a candidate's snippets.
import type { Compiler } from "../../dotnet/compiler.js";
import type { Item } from "../../dotnet/compiler-protocol.js";
import { listed, quote } from "../../support/text.js";
import type { Program } from "../build/program.js";
import { allItems, applyEdits, setAccess } from "../edits.js";
import { hasMain, isTest, rootCalls } from "./entry-point.js";
import { asClass, type Chunk, joinParts, type Layout, layOut, withModifiers } from "./layout.js";
import type { Snippet } from "./tidy.js";

export interface Assembled {
  source: string;
  entry: Program["entry"];
  repairs: string[];
  /** The entry point is our guess at what the reporter ran. */
  guessed: boolean;
}

export async function assemble(compiler: Compiler, snippets: Snippet[]): Promise<Assembled> {
  const layout = await layOut(compiler, snippets);
  const repairs = snippets.length > 1 ? [`Joined ${snippets.length} code blocks`] : [];
  const items = allItems([...layout.members, ...layout.types].map(({ item }) => item));
  const hasStatements = layout.statements.length > 0;
  const tests = !hasStatements && !hasMain(items) && items.some(isTest);
  if (tests) repairs.push("Added a runner for the tests");
  if (layout.members.length > 0) repairs.push("Put a class around the members that had none");
  else if (!layout.inOrder && snippets.length === 1) repairs.push("Put the usings, statements and types in order");

  const source = layout.inOrder ? (snippets[0]?.source ?? "") : write(layout, tests);
  if (hasStatements || tests || hasMain(items))
    return { source, entry: tests ? "tests" : "main", repairs, guessed: false };

  const outline = await compiler.outline(source);
  const calls = rootCalls(outline.items);
  if (calls.length === 0) return { source, entry: "none", repairs, guessed: false };
  const hidden = calls.filter(({ reachable }) => !reachable);
  const declarations = applyEdits(
    source,
    hidden.map(({ method }) => setAccess(source, method, ["internal"])),
  );
  const called = `${calls.map(({ statement }) => statement).join("\n")}\n`;
  const parts = await Promise.all(
    [called, declarations].map(async (text) => ({ source: text, outline: await compiler.outline(text) })),
  );
  const names = calls.map(({ method }) => method.names[0] ?? "");
  repairs.push(`Added an entry point that calls ${listed(names.map((name) => quote(name)))}`);
  return { source: write(await layOut(compiler, parts), false), entry: "main", repairs, guessed: names[0] !== "Main" };
}

function write(layout: Layout, tests: boolean): string {
  const isExtension = ({ item }: Chunk): boolean => item.parameters.some(({ receiver }) => receiver);
  const hasStatements = layout.statements.length > 0;
  // Top-level statements see the static members of `partial class Program`.
  const members = layout.members
    .filter((chunk) => !isExtension(chunk))
    .map((chunk) => (hasStatements && canBeStatic(chunk.item) ? withModifiers(chunk, ["static"]) : chunk.text));
  const extensions = layout.members.filter(isExtension).map((chunk) => withModifiers(chunk, ["public", "static"]));
  return joinParts([
    layout.usings.join("\n"),
    layout.attributes.join("\n"),
    layout.statements.map(({ text }) => text).join(""),
    asClass(tests ? "public partial class Tests" : "partial class Program", members),
    asClass("static class Extensions", extensions),
    ...layout.types.map(({ text }) => text),
  ]);
}

function canBeStatic(item: Item): boolean {
  return !item.modifiers.includes("const") && !item.modifiers.includes("static") && item.kind !== "constructor";
}
