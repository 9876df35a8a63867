// The runtime's log facilities, and the events that stand in for them on a Release build.
import { InputError } from "../../platform/support/errors.js";
import { listed, nearest, quote, unique } from "../../platform/support/text.js";

/** The facilities in the order of their bits, from bit 0 up. */
const FACILITIES = `GC GCINFO STUBS JIT LOADER METADATA SYNC EEMEM GCALLOC CORDB CLASSLOADER CORPROF DIAGNOSTICS_PORT
  DBGALLOC EH ENC ASSERT VERIFIER THREADPOOL GCROOTS INTEROP MARSHALER TIEREDCOMPILATION ZAP STARTUP APPDOMAIN CODESHARING
  STORE SECURITY LOCKS BCL ALWAYS`.split(/\s+/);
const SECOND_FACILITIES = ["MULTICOREJIT", "INTERPRETER"];
const ALL = 0xffffffff;

export const PRESETS: Record<string, number> = {
  jit: 0x8,
  gc: 0x80103,
  loader: 0x410,
  exceptions: 0x4000,
  interop: 0x300000,
  tiered: 0x400008,
  startup: 0x1000000,
  threadpool: 0x40000,
  all: ALL,
};

const LEVELS: Record<string, number> = { always: 0, fatal: 1, error: 2, warning: 3, everything: 10 };
const DEFAULT_LEVEL = 6;

/** `keywords` are those of the runtime's event provider. */
const TOPICS = {
  gc: { facilities: "GC GCINFO GCALLOC GCROOTS", keywords: 0x1 },
  // The loader's events tell the program's own methods from the libraries'.
  jit: { facilities: "JIT TIEREDCOMPILATION STARTUP", keywords: 0x18 },
  loader: { facilities: "LOADER CLASSLOADER STARTUP", keywords: 0xc },
  exceptions: { facilities: "EH", keywords: 0x8000 },
  interop: { facilities: "INTEROP MARSHALER STUBS", keywords: 0x2000 },
  threadpool: { facilities: "THREADPOOL", keywords: 0x10000 },
  contention: { facilities: "SYNC LOCKS", keywords: 0x4000 },
};
export type LogTopic = keyof typeof TOPICS;
const OVERVIEW = ["gc", "jit", "loader", "exceptions", "threadpool"];

export interface Selection {
  mask: number;
  secondMask: number;
  level: number;
  /** The facilities by name. */
  names: string[];
  topics: LogTopic[];
}

export interface Asked {
  preset?: string[];
  facility?: string[];
  level?: string | number;
}

export function select({ preset = [], facility = [], level }: Asked): Selection {
  const presets = preset.length + facility.length > 0 ? preset : OVERVIEW;
  const masks = [...presets.map(presetMasks), ...facility.flatMap((list) => list.split("|")).map(facilityMasks)];
  const [mask = 0, secondMask = 0] = [0, 1].map((at) => masks.reduce((all, pair) => all | (pair[at] ?? 0), 0) >>> 0);
  const named = (names: string[], bits: number): string[] => names.filter((_, bit) => (bits >>> bit) & 1);
  const names = [...named(FACILITIES, mask), ...named(SECOND_FACILITIES, secondMask)];
  const topics = (Object.keys(TOPICS) as LogTopic[]).filter((topic) =>
    TOPICS[topic].facilities.split(" ").some((name) => names.includes(name)),
  );
  return { mask, secondMask, level: levelOf(level), names, topics };
}

export function keywordsOf(topics: LogTopic[]): number {
  return topics.reduce((all, topic) => all | TOPICS[topic].keywords, 0);
}

function presetMasks(given: string): [number, number] {
  const name = given.toLowerCase();
  const mask = Object.hasOwn(PRESETS, name) ? PRESETS[name] : undefined;
  if (mask === undefined) throw misspelt("preset", given, name, Object.keys(PRESETS));
  return [mask, mask === ALL ? ALL : 0];
}

function facilityMasks(given: string): [number, number] {
  const name = given
    .trim()
    .toUpperCase()
    .replace(/^LF2?_/, "");
  if (name === "ALL") return [ALL, ALL];
  if (FACILITIES.includes(name)) return [2 ** FACILITIES.indexOf(name), 0];
  if (SECOND_FACILITIES.includes(name)) return [0, 2 ** SECOND_FACILITIES.indexOf(name)];
  if (!/^\d/.test(name) && !/^[\dA-F]{8}$/.test(name))
    throw misspelt("facility", given, name, unique([...FACILITIES, ...SECOND_FACILITIES]));
  // A mask is hexadecimal with or without 0x, as the runtime reads it.
  const mask = /^(0X)?[\dA-F]{1,8}$/.test(name) ? Number.parseInt(name, 16) : 0;
  if (mask > 0) return [mask, 0];
  throw new InputError(
    "bad-facility",
    `${quote(given)} is not a mask.`,
    "Write it in hexadecimal, from 0x1 to 0xFFFFFFFF.",
  );
}

function levelOf(given: Asked["level"]): number {
  if (given === undefined) return DEFAULT_LEVEL;
  const name = `${given}`.toLowerCase().replace(/^ll_/, "");
  if (Object.hasOwn(LEVELS, name)) return LEVELS[name] ?? DEFAULT_LEVEL;
  if (/^(0x)?a$/.test(name)) return 10;
  if (/^info10{1,6}$/.test(name)) return name.length - "info1".length + 3;
  if (/^(\d|10)$/.test(name)) return Number(name);
  const meant = /^[a-z]/.test(name) ? nearest(name, Object.keys(LEVELS)) : undefined;
  const remedy = meant ? `Did you mean ${quote(meant)}?` : "Give a number from 0 to 10.";
  throw new InputError("bad-level", `${quote(`${given}`)} is not a level.`, remedy);
}

function misspelt(kind: string, given: string, name: string, choices: string[]): InputError {
  const meant = nearest(name, choices);
  const remedy = meant ? `Did you mean ${quote(meant)}?` : `Choose from ${listed(choices)}.`;
  return new InputError(`bad-${kind}`, `${quote(given)} is not a ${kind}.`, remedy);
}
