// Tells a difference in behaviour from the differences that any two runs have.

import { firstLine } from "../../platform/support/text.js";
import { uses, type Workload } from "../model.js";
import type { Observation } from "../observation.js";

const ALWAYS: [RegExp, string][] = [
  [/\b(?!0{8}-)[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b/gi, "<guid>"],
  [/Version=\d+\.\d+\.\d+\.\d+/g, "Version=<version>"],
  [/\.NET (Core )?\d+\.\d+\.\d+\S*/g, ".NET <version>"],
  [/^[ \t]+(at \S+\(.*|--- End of .*)$\n?|^--- End of .*$\n?/gm, ""],
  [/\b0x[\da-f]{9,16}\b/gi, "<address>"],
  [/\/tmp\/[\w.-]+/g, "<temp>"],
];
const DURATION = /\d[\d.,]{0,40}(?= ?(ms|ns|[uµ]s|s|sec\w*|milli\w*|ticks)\b)|\b\d\d:\d\d:\d\d\.\d+/gi;

export function maskAlwaysNoisy(text: string): string {
  return ALWAYS.reduce((masked, [pattern, label]) => masked.replace(pattern, label), text);
}

export function usesClock(workload: Workload): boolean {
  return uses(workload, "Stopwatch", "Now", "UtcNow", "TickCount", "TickCount64");
}

export function maskDurations(text: string): string {
  return text.replace(DURATION, "<time>");
}

/** Whether two runs of the program may well differ, so that it takes more of them to tell. */
export function mayVary(workload: Workload): boolean {
  return uses(
    workload,
    "Random",
    "Thread",
    "Parallel",
    "ThreadPool",
    "Stopwatch",
    "Now",
    "UtcNow",
    "Timer",
    "WhenAll",
    "Process",
    "WorkingSet",
    "GetTotalMemory",
    "GetTotalAllocatedBytes",
    "GetGCMemoryInfo",
  );
}

function ending({ outcome, exception, detail, runtime }: Observation): string {
  const message = exception ? `${exception.type}: ${firstLine(exception.message)}` : "";
  // How a crash is worded changes between releases; whether it is an overflow or an assertion does not.
  const crash = outcome === "crash" ? /stack overflow|assertion/i.exec(detail ?? "")?.[0].toLowerCase() : "";
  return maskAlwaysNoisy(`${outcome} ${message}${crash ?? ""}`.replaceAll(runtime, "<version>"));
}

/** The run's ending and then its lines, less what always differs. */
export function behaviour(observation: Observation, workload: Workload): string[] {
  // How far a program gets before it is stopped is chance.
  if (!["ok", "exception", "crash"].includes(observation.outcome)) return [observation.outcome];
  let output = maskAlwaysNoisy(observation.output).replaceAll(observation.runtime, "<version>");
  if (usesClock(workload)) output = maskDurations(output);
  // An error page names its trace and its frames, so only its status is compared.
  const answers = observation.responses?.map(
    ({ status, body }) => `${status} ${status < 400 ? maskAlwaysNoisy(body) : ""}`,
  );
  return [ending(observation), ...(answers ?? output.split("\n"))];
}

/** Each side is several runs on one runtime. Only what holds still on both sides can differ between them. */
export function behaveAlike(left: Observation[], right: Observation[], workload: Workload): boolean {
  const [a, b] = [left.map((run) => behaviour(run, workload)), right.map((run) => behaviour(run, workload))];
  if (a.some((one) => b.some((other) => one.join("\n") === other.join("\n")))) return true;
  const [steadyA, steadyB] = [steadyLines(a), steadyLines(b)];
  const whole = (lines: (string | undefined)[], runs: string[][]): boolean => lines.length === runs[0]?.length;
  if (whole(steadyA, a) && whole(steadyB, b) && steadyA.length !== steadyB.length) return false;
  return steadyA.every((line, index) => {
    const other = steadyB[index];
    if (line === undefined || other === undefined) return true;
    // A line whose numbers vary on one side is compared without them on both.
    return line.includes("\0") || other.includes("\0")
      ? withoutNumbers(line) === withoutNumbers(other)
      : line === other;
  });
}

function withoutNumbers(line: string): string {
  return line.replace(/-?(?<![\w\0])[A-Za-z_]*[\d\0][\w\0]*([.,][\w\0]+)*/g, "\0");
}

/** The lines on which all runs agree; where their number varies, only the ending. */
function steadyLines(runs: string[][]): (string | undefined)[] {
  const [first = []] = runs;
  const sameLength = runs.every((run) => run.length === first.length);
  const sorted = (run: string[]): string => run.toSorted().join("\n");
  const shuffled = runs.some((run) => sorted(run) === sorted(first) && run.join("\n") !== first.join("\n"));
  return (sameLength && !shuffled ? first : first.slice(0, 1)).map((line, index) => {
    if (runs.every((run) => run[index] === line)) return line;
    return runs.every((run) => withoutNumbers(run[index] ?? "") === withoutNumbers(line))
      ? withoutNumbers(line)
      : undefined;
  });
}
