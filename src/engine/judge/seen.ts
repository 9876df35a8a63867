// A run as the matchers see it: its lines, its exceptions, and what the program itself spells out.
import { firstLine, listed, plural, quote } from "../../platform/support/text.js";
import type { Trace } from "../../report/claims/traces.js";
import { framesIn, tracesIn } from "../../report/claims/traces.js";
import { plainPunctuation, plainQuotes, plainSpaces } from "../../report/decode.js";
import { uses } from "../model.js";
import type { Observation, Stall } from "../observation.js";
import type { Draft } from "./case.js";
import { isThrownInLibrary } from "./frames.js";
import { maskAlwaysNoisy } from "./noise.js";

const MAX_OUTPUT = 100_000;
// What a logger puts before its level.
const LOG_TIME =
  /^\[?(\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d([.,]\d+)?( ?[+-]\d\d:\d\d|Z)? \[?(?=(VRB|DBG|INF|WRN|ERR|FTL|Information|Warning|Error|Debug)\])/;
const LOG_ENTRY = /^(fail|warn|crit): .*\n( {6}.*\n)*/gm;
const MAX_LINES = 2000;

export interface SeenTrace extends Trace {
  /** It ended the program. The others were caught and printed. */
  unhandled: boolean;
}

export interface SeenRun {
  observation: Observation;
  draft: Draft;
  lines: string[];
  traces: SeenTrace[];
  /** The program catches exceptions, so one may have been thrown unseen. */
  mayHide: boolean;
}

export function see(observation: Observation, draft: Draft): SeenRun {
  const { exception } = observation;
  // A web app's results are its answers. Of what it logs beside them, only the exceptions count.
  const bodies = observation.responses?.map(({ body }) => body).join("\n");
  const output = observation.output.slice(0, MAX_OUTPUT);
  const thrown = exception ? [exception, ...exception.inner] : [];
  const unhandled = {
    chain: thrown.map(({ type, message }) => ({ type: shortName(type), message })),
    frames: thrown.toReversed().flatMap(({ stack }) => framesIn(stack)),
    unhandled: true,
  };
  // A type's name may be printed as data, or be a part of the program's own label.
  const isLiteral = (type: string): boolean => draft.outline.strings.some((text) => text.includes(type));
  const mayHide = uses(draft.workload, "catch", "Throws", "ThrowsAsync", "ThrowsException", "Exception");
  const printed = tracesIn(output)
    .filter(
      ({ chain: [first], frames }) =>
        first &&
        (frames.length > 0 ||
          (first.message && !isLiteral(first.type)) ||
          (mayHide && (!isLiteral(first.type) || isCaughtByName(first.type, draft)))),
    )
    .map((trace) => ({ ...trace, unhandled: false }));
  return {
    observation,
    draft,
    lines: linesOf(bodies === undefined ? output : `${bodies}\n${output.replace(LOG_ENTRY, "")}`),
    traces: [...(exception ? [unhandled] : []), ...printed],
    mayHide,
  };
}

function isCaughtByName(type: string, { workload }: Draft): boolean {
  return new RegExp(`catch *\\((\\w+\\.)*${type}\\b`).test(workload.source);
}

/** The lines of an output or of a pasted block, less spacing, prompts and what differs in every run. */
export function linesOf(text: string): string[] {
  return maskAlwaysNoisy(plainPunctuation(plainQuotes(plainSpaces(text.slice(0, MAX_OUTPUT)))))
    .split("\n")
    .map((line) => line.replace(/\s+/g, " ").trim().replace(LOG_TIME, "["))
    .filter(
      (line) =>
        line !== "" && !/^(\.{3}|…|(\S*[$>] ?)?dotnet (run|\S+\.dll).*|(PS )?[A-Z]:\\\S*>.*|\$ \S.*)$/.test(line),
    )
    .slice(0, MAX_LINES);
}

/** For comparing messages, which people paste with other quotes and without the full stop. */
export function plainMessage(message: string): string {
  return plainQuotes(plainSpaces(message))
    .replace(/Version=[\d.]+/g, "")
    .replace(/["`*\\]/g, "'")
    .replace(/\s+/g, " ")
    .replace(/^[\s']+|[\s'.…]+$/g, "")
    .toLowerCase();
}

export function shortName(type: string): string {
  return type.slice(type.lastIndexOf(".") + 1);
}

/** Whether the program's own `throw` is the source, in which case the type says nothing about a library. */
export function isSelfThrown({ observation: { exception }, draft: { workload } }: SeenRun): boolean {
  if (!exception || isThrownInLibrary(exception, workload)) return false;
  return [shortName(exception.type), exception.type].some((type) => workload.source.includes(`new ${type}(`));
}

const STALLS: Record<Stall, string> = {
  blocked: "is blocked at the time limit",
  waiting: "is in a timed wait at the time limit, which shows no hang",
  progressing: "is still printing at the time limit",
  busy: "is still working at the time limit, which shows no hang",
  spinning: "keeps a core busy and does not end",
  starved: "did not get enough of this busy machine to end",
};

/** Completes "It …", whatever the report says. */
export function summaryOf({ observation, lines, traces, draft }: SeenRun): string {
  const { outcome, exitCode, detail = "", stall } = observation;
  const type = quote(traces[0]?.chain[0]?.type ?? "");
  if (outcome === "exception") return `throws ${type}`;
  if (outcome === "crash") return `crashes with ${quote(firstLine(detail))}`;
  if (outcome === "timeout") return stall ? STALLS[stall] : "is still running at the time limit";
  if (outcome === "build-error") return "does not build";
  if (outcome !== "ok")
    return `reaches the sandbox's ${outcome === "out-of-memory" ? "memory limit" : outcome.replace("-", " ")}`;
  if (draft.workload.driver === "build") return "builds, and has nothing to run";
  if (observation.responses) return describeResponses(observation.responses);
  if (traces.length > 0) return `catches ${type}`;
  const printed =
    lines.length === 0
      ? "prints nothing"
      : `prints ${lines.length === 1 ? quote(lines[0] ?? "", 80) : plural(lines.length, "line")}`;
  return exitCode
    ? `${printed} and exits with code ${exitCode}`
    : lines.length === 0
      ? `ends normally and ${printed}`
      : printed;
}

/** Completes "It …". */
export function describeResponses(responses: NonNullable<Observation["responses"]>): string {
  const each = responses
    .slice(0, 3)
    .map(
      ({ request, status, body }) =>
        `${quote(request, 60)} with ${status || "nothing"}${status < 300 && body.trim() ? ` ${quote(body, 60)}` : ""}`,
    );
  return `answers ${listed([...each, ...(responses.length > 3 ? [`${responses.length - 3} more`] : [])])}`;
}
