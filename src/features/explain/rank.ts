import { ASSEMBLY_NAME } from "../../engine/build/compilation.js";
import { readableFrame } from "../../engine/judge/frames.js";
import { stemsOf } from "../../report/claims/topic.js";
import type { ExecutedMethod } from "./explainer.js";

// Orders the methods that differ between two runs by how likely each is to be the cause.

// Every program runs these, and they change in every release.
const MACHINERY =
  /\|(System\.(Console|ConsolePal|SR|Resources|Diagnostics\.(Tracing|StackTrace|StackFrame)|Runtime\.(CompilerServices|Loader|ExceptionServices|EH|InteropServices|Intrinsics)|IO\.(TextWriter|StreamWriter|SyncTextWriter)|\w*Exception|Buffer|SpanHelpers|GC|Threading\.(Monitor|Lock|Interlocked|Volatile)|(ReadOnly)?Span`1|Object)\b|Internal\.|Interop\b|StartupHook)/;
const THROW_HELPER = /ThrowHelper|::Throw/;

export interface Clues {
  /** The failure's stack, innermost first. */
  frames: string[];
  /** The side that the stack is from: 0 for the older. */
  failingSide: 0 | 1;
  /** The names that the report speaks of. */
  names: string[];
  /** The stems of its title, and of what only one of the runs printed or threw. */
  words: string[];
}

export interface RankedMethod {
  key: string;
  score: number;
  why: string;
}

/** As `Namespace.Type.Method`. A lambda, a local function or a state machine goes by the method that holds it. */
export function nameOfKey(key: string): string {
  const [type = "", member = ""] = key
    .slice(key.indexOf("|") + 1)
    .replace(/\(.*/, "")
    .split("::");
  const holder = /<([^<>]+)>[bgd]__/.exec(member)?.[1] ?? /<([^<>]+)>[bgd]__/.exec(type)?.[1];
  return `${type.replace(/\+<.*/, "").replace(/`\d+/g, "").replaceAll("+", ".")}.${holder ?? member}`;
}

export function assemblyOfKey(key: string): string {
  return key.slice(0, key.indexOf("|"));
}

/** Likeliest first. */
export function rankMethods(methods: ExecutedMethod[], clues: Clues): RankedMethod[] {
  const depths = depthsOf(methods, clues);
  const frames = clues.frames
    .filter((frame) => !/Throw/.test(frame))
    .map(readableFrame)
    .map((frame) => frame.replaceAll("+", "."));
  const ranOnBoth = (method?: ExecutedMethod): boolean => method?.order.every((place) => place >= 0) ?? false;
  const isEntry = (index: number): boolean => depths.get(index) === 1;
  const isNamed = (name: string): number =>
    name
      .split(".")
      .slice(-2)
      .filter((part) => clues.names.includes(part.replace(/^[gs]et_/, ""))).length;
  const subjects = methods
    .filter((method, index) => isEntry(index) && isNamed(nameOfKey(method.key)) > 0)
    .map(({ key }) => key.slice(0, key.indexOf("::")));

  const ranked = methods.flatMap((method, index): RankedMethod[] => {
    const { key, changed, order, calls, terms } = method;
    const name = nameOfKey(key);
    const onStack = order[clues.failingSide] >= 0 ? frames.indexOf(name) : -1;
    const depth = depths.get(index) ?? (onStack >= 0 ? 3 : undefined);
    if (!changed || depth === undefined || depth === 0 || THROW_HELPER.test(key)) return [];
    // The runs part where a method that both ran goes on to something that only one of them did.
    const parts =
      ranOnBoth(method) &&
      calls.some((callees, side) =>
        callees.some(
          (callee) =>
            !ranOnBoth(methods[callee]) &&
            (methods[callee]?.order[side] ?? -1) >= 0 &&
            !MACHINERY.test(methods[callee]?.key ?? ""),
        ),
      );
    const shares = (text: string): number =>
      Math.min(3, stemsOf(text).filter((word) => clues.words.includes(word)).length);
    const isNear = subjects.some((type) => key.startsWith(type))
      ? 2
      : subjects.some((type) => assemblyOfKey(type) === assemblyOfKey(key) && !key.startsWith("System.Private.CoreLib"))
        ? 1
        : 0;
    const score =
      (onStack >= 0 ? Math.max(10, 40 - 8 * onStack) : 0) +
      (parts ? 10 : 0) +
      (ranOnBoth(method) ? 4 : 0) +
      6 * isNamed(name) +
      6 * isNear +
      3 * shares(name.split(".").slice(-2).join(" ")) +
      4 * shares(terms.map((term) => term.replace(/\(.*|^\S+ (.*::)?/g, "")).join(" ")) -
      2 * Math.min(depth, 12);
    const why =
      onStack >= 0
        ? "It is on the failure's stack."
        : parts
          ? "The two runs part here."
          : ranOnBoth(method)
            ? "Both runs call it, and its code differs."
            : "Only one of the runs calls it.";
    return [{ key: holderOf(method, methods), score, why }];
  });
  return [...new Map(ranked.sort((a, b) => a.score - b.score).map((one) => [one.key, one])).values()].sort(
    (a, b) => b.score - a.score,
  );
}

/** The decompiler shows generated methods inside the one that was written. */
function holderOf({ key }: ExecutedMethod, methods: ExecutedMethod[]): string {
  const isGenerated = (one: string): boolean => />[bgd]__/.test(one.replace(/\(.*/, ""));
  const name = nameOfKey(key);
  return (
    (isGenerated(key) && methods.findLast((other) => !isGenerated(other.key) && nameOfKey(other.key) === name)?.key) ||
    key
  );
}

/** How many calls lie between the program and each method that it reaches. */
function depthsOf(methods: ExecutedMethod[], { names }: Clues): Map<number, number> {
  const isSubject = (key: string): boolean => names.includes(nameOfKey(key).split(".").at(-2) ?? "");
  const depths = new Map(
    methods.flatMap(({ key }, index): [number, number][] => (assemblyOfKey(key) === ASSEMBLY_NAME ? [[index, 0]] : [])),
  );
  for (const [index, depth] of depths) {
    for (const [side, callees] of (methods[index]?.calls ?? []).entries()) {
      for (const callee of (methods[index]?.order[side] ?? -1) >= 0 ? callees : []) {
        const { key = "", order = [] } = methods[callee] ?? {};
        if (!depths.has(callee) && (order[side] ?? -1) >= 0 && (!MACHINERY.test(key) || isSubject(key)))
          depths.set(callee, depth + 1);
      }
    }
  }
  return depths;
}
