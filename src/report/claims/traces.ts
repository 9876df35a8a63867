// Exceptions, stack frames and diagnostics in pasted text.
import { unique } from "../../platform/support/text.js";
import type { NamedException } from "./expectation.js";

const WITH_MESSAGE =
  /\b([A-Z]\w{0,80}Exception|(?<=System\.)Exception)\b(?:`\d)?[`*_]{0,2}(?: \((?:0x)?[\dA-Fa-f-]{1,12}\))? ?: +(\S[^\n]*)/g;
// Visual Studio's "Copy Details".
const DETAILS = /\b([A-Z]\w{0,80}Exception)\s*\n\s*HResult=\w+\s*\n\s*Message=([^\n]+)/g;
const BARE = /\b[A-Z]\w{0,80}Exception\b/g;
// Names that end in "Exception" and are members, not types.
const MEMBERS =
  /^(Inner|Unhandled|FirstChance|UnobservedTask|Throw\w*|Get\w*|From\w*|Set\w*|On[A-Z]\w*|Handle\w*|Create\w*|Expected)Exception$/;
const FRAME = /^[ \t>]*(?:at|bei|à|en|в|在|場所) +([\w.`<>+|$[\],]{1,300})\(/gm;

/** Exceptions with a message after them, as a runtime or a logger prints them. */
export function printedExceptions(text: string): NamedException[] {
  const lines = text.replaceAll(" ---> ", "\n");
  return [...lines.matchAll(WITH_MESSAGE), ...lines.matchAll(DETAILS)].map(([, type = "", message = ""]) => ({
    type,
    message: message.split(/ {2,}at | at (?=System\.)/, 1)[0]?.trim(),
  }));
}

export function exceptionsIn(text: string): NamedException[] {
  const printed = printedExceptions(text);
  const bare = unique(text.replace(/^[ \t>]*at .*$/gm, "").match(BARE) ?? [])
    .filter((type) => !MEMBERS.test(type) && !printed.some((other) => other.type === type))
    .map((type) => ({ type }));
  return [...printed, ...bare];
}

export interface Trace {
  /** The exception, and then its inner ones. */
  chain: NamedException[];
  /** Innermost first. */
  frames: string[];
}

const BEGINS_TRACE =
  /^(?![ \t>]*(?:-+>|\(?Inner ?Exception|at ))(?=.{0,120}Exception\b[`*_]{0,2}(?: \([\w-]+\))? ?(?::|$))/im;
const CONTINUES_TRACE = /(Inner ?Exception ?\d*:?|--->|originally thrown at this call stack:)\s*$/i;

/** A block may hold several failures, each with its inner exceptions. */
export function tracesIn(text: string): Trace[] {
  const pieces: string[] = [];
  for (const piece of text.split(BEGINS_TRACE)) {
    const before = pieces.at(-1);
    if (before !== undefined && (CONTINUES_TRACE.test(before.slice(-200)) || exceptionsIn(before).length === 0))
      pieces[pieces.length - 1] += piece;
    else pieces.push(piece);
  }
  return pieces
    .slice(0, 50)
    .map((piece) => {
      const printed = printedExceptions(piece).sort((a, b) => piece.indexOf(a.type) - piece.indexOf(b.type));
      return { chain: printed.length > 0 ? printed : exceptionsIn(piece).slice(0, 1), frames: framesIn(piece) };
    })
    .filter(({ chain, frames }) => chain.length + frames.length > 0);
}

export function framesIn(text: string): string[] {
  return [...text.matchAll(FRAME)].map((match) => match[1] ?? "");
}

export function diagnosticsIn(text: string): string[] {
  // An IDE shows this one without its number.
  if (/Generator '\w+' failed to generate source/.test(text) && !text.includes("CS8785"))
    return diagnosticsIn(`CS8785 ${text}`);
  return unique(text.match(/\b(?:CS|SYSLIB|IL|CA)\d{4}\b/g) ?? []);
}

/** Whether a block is a failure's report and not a program or its output. */
export function isTrace(text: string): boolean {
  return framesIn(text).length > 0 || /^[ \t>]*(Unhandled exception\.|[\w.]{1,200}Exception ?(:|$))/im.test(text);
}

export function withoutFrames(text: string): string {
  return text.replace(/^[ \t]*at .*$/gm, "");
}
