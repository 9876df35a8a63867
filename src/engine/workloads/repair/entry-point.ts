// Finds what to call in code that has no statements of its own.
import type { Item } from "../../../platform/compiler/compiler-protocol.js";
import { allItems } from "../../../platform/compiler/edits.js";

const TEST_ATTRIBUTES = /^(Fact|Theory|Test|TestCase|TestCaseSource|TestMethod|DataTestMethod)(Attribute)?$/;
const SOUNDS_LIKE_ENTRY = /Main|Run|Test|Repro|Example|Demo|Bug|Sample|Crash|Execute/i;
const CALLED_BY_OTHERS =
  /^(Dispose(Async)?|ToString|GetHashCode|Get(Async)?Enumerator|GetAwaiter|GetSchema|Clone|MoveNext|Reset)$/;
const MAX_CALLS = 6;

export interface RootCall {
  method: Item;
  statement: string;
  /** Whether top-level statements may call it as it is declared. */
  reachable: boolean;
}

export function isTest(item: Item): boolean {
  return item.kind === "method" && item.attributes.some((name) => TEST_ATTRIBUTES.test(name));
}

export function isBenchmark(item: Item): boolean {
  return item.kind === "method" && item.attributes.includes("Benchmark");
}

export function hasMain(items: Item[]): boolean {
  return items.some(
    (item) =>
      item.kind === "method" && item.names[0] === "Main" && item.modifiers.includes("static") && takesNothing(item),
  );
}

function takesNothing({ parameters }: Item): boolean {
  return (
    parameters.every(({ optional }) => optional) || (parameters.length === 1 && parameters[0]?.type === "string[]")
  );
}

/** Calls of the methods that need no arguments and that nothing else calls. */
export function rootCalls(items: Item[]): RootCall[] {
  const leaves = allItems(items).filter((item) => item.members.length === 0);
  const isUsed = (target: Item): boolean =>
    leaves.some((item) => !allItems([target]).includes(item) && item.uses.includes(target.names[0] ?? ""));
  const calls = typesIn(items, "").flatMap(({ type, path }) =>
    type.members
      .filter((method) => isCallable(method, type) && !isUsed(method))
      // A class that other code uses, or that implements something, is a helper.
      .filter((method) => SOUNDS_LIKE_ENTRY.test(method.names[0] ?? "") || (!isUsed(type) && type.bases.length === 0))
      .map((method) => callOf(method, type, path)),
  );
  const main = calls.filter(({ method }) => method.names[0] === "Main");
  return main.length > 0 ? main.slice(0, 1) : calls.slice(0, MAX_CALLS);
}

function typesIn(items: Item[], prefix: string): { type: Item; path: string }[] {
  return items.flatMap((item) => {
    const path = prefix + item.names[0];
    if (item.kind === "namespace") return typesIn(item.members, `${path}.`);
    return item.kind === "type" && !item.generic ? [{ type: item, path }] : [];
  });
}

function isCallable(method: Item, type: Item): boolean {
  if (method.kind !== "method" || !method.hasBody || method.generic || !takesNothing(method)) return false;
  if ((method.modifiers.includes("override") && type.bases.length > 0) || CALLED_BY_OTHERS.test(method.names[0] ?? ""))
    return false;
  if (method.modifiers.includes("static")) return true;
  const constructors = type.members.filter((item) => item.kind === "constructor" && !item.modifiers.includes("static"));
  const open = constructors.length === 0 || constructors.some((item) => item.parameters.length === 0);
  return open && type.parameters.length === 0 && !type.modifiers.includes("abstract");
}

function callOf(method: Item, type: Item, path: string): RootCall {
  const receiver = method.modifiers.includes("static") ? path : `new ${path}()`;
  const awaited = /^(System\.Threading\.Tasks\.)?(Value)?Task\b/.test(method.returns) ? "await " : "";
  const passesArgs = method.parameters.some(({ optional }) => !optional);
  return {
    method,
    statement: `${awaited}${receiver}.${method.names[0]}(${passesArgs ? "args" : ""});`,
    reachable:
      (path === "Program" && type.modifiers.includes("partial")) ||
      method.modifiers.some((word) => word === "public" || word === "internal"),
  };
}
