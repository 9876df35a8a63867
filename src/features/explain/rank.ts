// Orders the methods that differ between two runs by how likely each is to be the cause.
import { ASSEMBLY_NAME } from "../../engine/build/compilation.js";
import { readableFrame } from "../../engine/judge/frames.js";
import { stemsOf } from "../../report/claims/topic.js";
import type { ExecutedMethod } from "./explainer.js";

// Every program runs these, and they change in every release.
const MACHINERY =
  /\|(System\.(Console|ConsolePal|SR|Resources|Diagnostics\.(Tracing|StackTrace|StackFrame)|Runtime\.(CompilerServices|Loader|ExceptionServices|EH|InteropServices|Intrinsics)|IO\.(TextWriter|StreamWriter|SyncTextWriter)|\w*Exception|Buffer|SpanHelpers|GC|Threading\.(Monitor|Lock|Interlocked|Volatile)|(ReadOnly)?Span`1|Object)\b|Internal\.|Interop\b|StartupHook)/;
// Nearly all code calls these, so they are seldom the cause unless the report is about them.
const UTILITY =
  /\|System\.(Collections|Linq|Reflection|Buffers|Globalization|Threading|Text\.(Value)?StringBuilder|Text\.Unicode|String\b|Array|Number\b|MemoryExtensions|RuntimeType|Type\b|Enum\b|Version|U?Int\d|Char\b|Activator|AppContext|Marvin|PackedSpan)/;
const OURS = /\|(Reprobot\.|ReproPrinter)/;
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
  // Below the program's own code lies only what started it.
  const own = clues.frames.findIndex((frame) =>
    methods.some(
      ({ key }) => assemblyOfKey(key) === ASSEMBLY_NAME && nameOfKey(key) === readableFrame(frame).replaceAll("+", "."),
    ),
  );
  const frames = clues.frames
    .slice(0, own < 0 ? undefined : own)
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
  const shares = (text: string): number =>
    Math.min(3, stemsOf(text).filter((word) => clues.words.includes(word)).length);
  const entries = methods.filter((_, index) => isEntry(index)).map(({ key }) => key);
  const tiers = [
    entries.filter((key) => isNamed(nameOfKey(key)) > 0),
    entries.filter((key) => !UTILITY.test(key)),
    entries,
  ];
  const subjects = tiers.find((tier) => tier.length > 0) ?? [];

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
    const home = Math.max(0, ...subjects.map((subject) => nearness(key, subject)));
    const score =
      (onStack >= 0 ? Math.max(10, 40 - 8 * onStack) : 0) +
      (parts ? 10 : 0) +
      (ranOnBoth(method) ? 4 : 0) +
      6 * isNamed(name) +
      (home > 0 ? 8 + 3 * home : UTILITY.test(key) ? -12 : 0) +
      3 * shares(name.split(".").slice(-2).join(" ")) +
      4 * shares(terms.map((term) => term.replace(/\(.*|^\S+ (.*::)?/g, "")).join(" ")) -
      Math.min(depth, 12);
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

/** 2 for the same type or one named after it, 1 for the same part of the library, and else 0. */
function nearness(key: string, subject: string): number {
  const typeOf = (one: string): string => one.slice(0, one.indexOf("::")).replace(/[+`].*/, "");
  if (typeOf(key).startsWith(typeOf(subject))) return 2;
  if (assemblyOfKey(key) !== assemblyOfKey(subject)) return 0;
  const namespaceOf = (one: string): string => typeOf(one).replace(/\.[^.]*$/, "");
  return Number(
    !key.startsWith("System.Private.CoreLib|") ||
      (namespaceOf(key) === namespaceOf(subject) && !namespaceOf(key).endsWith("|System")),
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
    methods.flatMap(({ key }, index): [number, number][] =>
      assemblyOfKey(key) === ASSEMBLY_NAME && !OURS.test(key) ? [[index, 0]] : [],
    ),
  );
  for (const [index, depth] of depths) {
    for (const [side, callees] of (methods[index]?.calls ?? []).entries()) {
      for (const callee of (methods[index]?.order[side] ?? -1) >= 0 ? callees : []) {
        const { key = "", order = [] } = methods[callee] ?? {};
        if (
          !depths.has(callee) &&
          !OURS.test(key) &&
          (order[side] ?? -1) >= 0 &&
          (!MACHINERY.test(key) || isSubject(key))
        )
          depths.set(callee, depth + 1);
      }
    }
  }
  return depths;
}
