// Checks of how a program ends.
import { firstLine, quote } from "../../../platform/support/text.js";
import { uses } from "../../model.js";
import type { SeenRun } from "../seen.js";
import { shortName } from "../seen.js";
import type { CheckOf, Match } from "./match.js";
import { DETAIL, MISMATCH, matched, UNKNOWN } from "./match.js";

export function matchCrashes({ how }: CheckOf<"crashes">, { observation }: SeenRun): Match {
  const { outcome, detail = "", exception } = observation;
  if (outcome === "ok") return MISMATCH;
  if (outcome === "exception")
    return how ? MISMATCH : matched(`throws ${quote(shortName(exception?.type ?? ""))}`, DETAIL.part);
  if (outcome !== "crash") return UNKNOWN;
  const seen = detail.startsWith("Stack overflow")
    ? "stack-overflow"
    : detail.startsWith("Process terminated")
      ? undefined
      : "fault";
  if (how && how !== seen) return MISMATCH;
  return matched(
    seen === "stack-overflow" ? "overflows the stack" : `crashes with ${quote(firstLine(detail))}`,
    how ? DETAIL.kind : DETAIL.part,
  );
}

export function matchExits({ code }: CheckOf<"exits">, { observation: { exitCode, outcome } }: SeenRun): Match {
  if (exitCode === undefined) return UNKNOWN;
  // Every unhandled exception ends with the same code, and nearly every other program with 0.
  return exitCode === code
    ? matched(`exits with code ${code}`, outcome === "ok" && code !== 0 ? DETAIL.kind : DETAIL.part)
    : MISMATCH;
}

export function matchHangs(
  _: CheckOf<"hangs">,
  { observation: { outcome, stall }, draft: { workload } }: SeenRun,
): Match {
  if (["ok", "exception", "crash"].includes(outcome)) return MISMATCH;
  // A server, or a wait that is written to last, goes on whether or not there is a bug.
  const serves = uses(workload, "Host", "WebApplication", "HostBuilder") && uses(workload, "Run", "RunAsync");
  if ((serves && workload.driver !== "web") || /(Delay|Sleep)\((-1|Timeout\.Infinite\w*)\)/.test(workload.source))
    return UNKNOWN;
  if (stall === "blocked") return matched("stops for good, with every thread waiting and no timer due", DETAIL.kind);
  const loops = /while\s*\(\s*true\s*\)|for\s*\(\s*;\s*;\s*\)/.test(workload.source);
  if (stall !== "spinning" || (loops && !uses(workload, "break", "return"))) return UNKNOWN;
  return matched("keeps a core busy and does not end", loops ? DETAIL.part : DETAIL.kind);
}

export function matchSucceeds(_: CheckOf<"succeeds">, run: SeenRun): Match {
  return endsCleanly(run) ? matched("ends normally", DETAIL.part) : MISMATCH;
}

export function endsCleanly({ observation: { outcome, exitCode, responses = [] }, traces }: SeenRun): boolean {
  return (
    outcome === "ok" && !exitCode && traces.length === 0 && responses.every(({ status }) => status > 0 && status < 400)
  );
}
