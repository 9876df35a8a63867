// How well the exceptions of a run match those that one side of a claim names.

import { firstLine } from "../../platform/support/text.js";
import type { Expectation, NamedException } from "../../report/claims/expectation.js";
import { framesIn, printedExceptions } from "../../report/claims/traces.js";
import { plainQuotes, plainSpaces } from "../../report/decode.js";
import type { Workload } from "../model.js";
import type { Observation } from "../observation.js";
import { isLibraryFrame, isThrownInLibrary } from "./frames.js";

export const NO_MATCH = 0;
/** The type, with nothing that speaks against it. */
const LIKE = 1;
/** The message, as far as the shorter of the two goes. */
export const SAME = 2;
const IDENTICAL = 3;

const WRAPPERS = /^(Aggregate|TargetInvocation|TypeInitialization|)Exception$/;
const FRAMES_COMPARED = 4;

export function shortName(type: string): string {
  return type.slice(type.lastIndexOf(".") + 1);
}

/** Unhandled, or caught and printed. */
export function exceptionsOf({ exception, output }: Observation): NamedException[] {
  const thrown = exception ? [exception, ...exception.inner] : [];
  return [
    ...thrown.map(({ type, message }) => ({ type: shortName(type), message })),
    ...printedExceptions(output.slice(0, 100_000)),
  ];
}

export function isAssertion(observation: Observation): boolean {
  const type = observation.exception?.type ?? "";
  return (
    /^Xunit\.Sdk\.|Assert\w*Exception$/.test(type) ||
    /^Process terminated\.\s+Assertion failed/i.test(observation.detail ?? "")
  );
}

/** Whether the program's own `throw` is the source, in which case the type says nothing about .NET. */
export function isSelfThrown({ exception }: Observation, workload: Workload): boolean {
  const { source } = workload;
  if (!exception || isThrownInLibrary(exception, workload)) return false;
  return source.includes(`new ${shortName(exception.type)}(`) || source.includes(`new ${exception.type}(`);
}

/** Whether the program printed a line, not one of its own literals, that only this side quotes. */
export function quotesOutput(
  { output }: Observation,
  side: Expectation,
  other: Expectation,
  literals: string,
): boolean {
  const [said, denied, written] = [side.text, other.text, literals].map(normal) as [string, string, string];
  return output
    .split("\n", 400)
    .map(normal)
    .some((line) => line.length >= 20 && said.includes(line) && !denied.includes(line) && !written.includes(line));
}

export function matchExceptions(observation: Observation, side: Expectation, workload: Workload): number {
  const seen = exceptionsOf(observation);
  const said = normal(side.text);
  const named = side.exceptions.some(({ type }) => !WRAPPERS.test(type))
    ? side.exceptions.filter(({ type }) => !WRAPPERS.test(type))
    : side.exceptions;
  const sameFrames = sharesFrames(observation, side, workload);
  const scores = seen.map(({ type, message = "" }) => {
    const own = normal(firstLine(message));
    const sameType = named.filter((other) => other.type === type);
    const messages = sameType.flatMap((other) => (other.message ? [normal(other.message)] : []));
    if (messages.includes(own)) return IDENTICAL;
    if (messages.some((other) => other.startsWith(own) || (other.length > 15 && own.startsWith(other)))) return SAME;
    if (own.length >= 20 && said.includes(own) && !WRAPPERS.test(type)) return SAME;
    if (messages.length > 0)
      return sameFrames || messages.some((other) => likeness(other, own) >= 0.6) ? LIKE : NO_MATCH;
    const quotedInPart =
      named.length === 0 && own.length >= 40 && said.includes(own.slice(0, Math.max(40, own.indexOf(". "))));
    return sameType.length > 0 || quotedInPart || (named.length === 0 && sameFrames) ? LIKE : NO_MATCH;
  });
  return Math.max(NO_MATCH, ...scores);
}

/** A message may be in the reporter's language, but the frames are not. */
function sharesFrames({ exception, output }: Observation, side: Expectation, workload: Workload): boolean {
  const top = (frames: string[]): string[] =>
    frames.filter((frame) => isLibraryFrame(frame, workload) && !/Throw/.test(frame)).slice(0, FRAMES_COMPARED);
  const stacks = exception ? [exception, ...exception.inner].map(({ stack }) => stack) : [output.slice(0, 100_000)];
  const claimed = top(side.frames);
  return stacks.some((stack) => {
    const [first] = top(framesIn(stack));
    return first !== undefined && claimed.includes(first);
  });
}

function normal(message: string): string {
  return plainQuotes(plainSpaces(message))
    .replace(/Version=[\d.]+/g, "")
    .replace(/["`*\\]/g, "'")
    .replace(/\s+/g, " ")
    .replace(/^[\s']+|[\s'.]+$/g, "")
    .toLowerCase();
}

/** The share of the shorter message's words that the other has too. Quoted values do not count. */
function likeness(a: string, b: string): number {
  const words = (message: string): Set<string> =>
    new Set(message.replace(/(?<!\w)'[^']*('|$)/g, " ").match(/[a-z]{3,}/g));
  const [left, right] = [words(a), words(b)];
  const shared = [...left].filter((word) => right.has(word)).length;
  return shared / Math.max(1, Math.min(left.size, right.size));
}
