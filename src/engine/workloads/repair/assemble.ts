// Makes one program with an entry point out of a candidate's snippets.
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Item } from "../../../platform/compiler/compiler-protocol.js";
import { allItems, applyEdits, replace, setAccess } from "../../../platform/compiler/edits.js";
import { listed, quote, unique } from "../../../platform/support/text.js";
import type { Driver } from "../../model.js";
import { hasMain, isBenchmark, isTest, rootCalls } from "./entry-point.js";
import { asClass, type Chunk, joinParts, type Layout, layOut, withModifiers } from "./layout.js";
import type { Snippet } from "./tidy.js";

export interface Assembled {
  source: string;
  driver: Driver;
  repairs: string[];
  /** Those of the repairs that add a runner. */
  runner?: string[];
  /** The entry point is our guess at what the reporter ran. */
  guessed: boolean;
}

export async function assemble(compiler: Compiler, snippets: Snippet[]): Promise<Assembled> {
  const layout = layOut(await Promise.all(snippets.map((snippet) => withoutBenchmarkRunner(compiler, snippet))));
  const repairs = snippets.length > 1 ? [`Joined ${snippets.length} code blocks`] : [];
  const items = allItems([...layout.members, ...layout.types].map(({ item }) => item));
  const hasStatements = layout.statements.length > 0;
  const tests = !hasStatements && !hasMain(items) && items.some((item) => isTest(item) || isBenchmark(item));
  const runner = tests
    ? [items.some(isTest) ? "Added a runner for the tests" : "Called each benchmark once, in place of BenchmarkDotNet"]
    : [];
  repairs.push(...runner);
  if (layout.members.length > 0) repairs.push("Put a class around the members that had none");
  else if (!layout.inOrder && snippets.length === 1) repairs.push("Put the usings, statements and types in order");

  const source = layout.inOrder ? layout.original : write(layout, tests);
  if (hasStatements || tests || hasMain(items))
    return { source, driver: tests ? "tests" : "console", repairs, runner, guessed: false };

  const outline = await compiler.outline(source);
  const calls = rootCalls(outline.items);
  if (calls.length === 0) return { source, driver: "build", repairs, guessed: false };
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
  return { source: write(layOut(parts), false), driver: "console", repairs, guessed: names[0] !== "Main" };
}

/** BenchmarkDotNet builds a project of its own, which needs the SDK. */
async function withoutBenchmarkRunner(compiler: Compiler, snippet: Snippet): Promise<Snippet> {
  const starts = ({ uses }: Item): boolean => uses.includes("BenchmarkRunner") || uses.includes("BenchmarkSwitcher");
  const { items } = snippet.outline;
  const statements = items.filter(({ kind }) => kind === "statement" || kind === "variable");
  const starters = statements.some(starts)
    ? statements
    : allItems(items).filter((item) => hasMain([item]) && starts(item));
  if (starters.length === 0) return snippet;
  const source = applyEdits(
    snippet.source,
    starters.map((item) => replace(item, "")),
  );
  return { ...snippet, source, outline: await compiler.outline(source) };
}

function write(layout: Layout, tests: boolean): string {
  const isExtension = ({ item }: Chunk): boolean => item.parameters.some(({ receiver }) => receiver);
  const hasStatements = layout.statements.length > 0;
  // Top-level statements see the static members of `partial class Program`.
  const members = layout.members
    .filter((chunk) => !isExtension(chunk))
    .map((chunk) => (hasStatements && canBeStatic(chunk.item) ? withModifiers(chunk, ["static"]) : chunk.text));
  const extensions = layout.members.filter(isExtension).map((chunk) => withModifiers(chunk, ["public", "static"]));
  // What was pasted with no namespace around it stood beside these types.
  const namespaces =
    hasStatements || members.length > 0 ? layout.types.filter(({ item }) => item.kind === "namespace") : [];
  return joinParts([
    unique([...layout.usings, ...namespaces.map(({ item }) => `using ${item.names[0]};`)]).join("\n"),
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
