// Chooses whether a bisect follows a benchmark's speed or a repro's behaviour.
import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Report } from "../../../report/report.js";
import { readSubject } from "../../perf/index.js";
import { behaviourProbe } from "./behaviour.js";
import type { Probe, ProbeInput, Stop } from "./probe.js";
import { speedProbe } from "./speed.js";

export type ProbeFactory = (setting: ProbeInput) => Promise<Probe | Stop>;

/** The probes to try, in order. Plain statements may be a repro or a benchmark, and the repro is quicker to try. */
export async function probesFor(report: Report, compiler: Compiler): Promise<ProbeFactory[] | Stop> {
  const subject = await readSubject({ ...report, paths: undefined }, compiler);
  if ("reported" in subject) return [speedProbe];
  if ("status" in subject)
    return subject.status === "no-benchmark" ? { status: "not-feasible", reason: subject.reason } : [behaviourProbe];
  return subject.sources[0]?.kind === "statements" ? [behaviourProbe, speedProbe] : [speedProbe];
}

export async function startProbe(starts: ProbeFactory[], setting: ProbeInput): Promise<Probe | Stop> {
  const stops: Stop[] = [];
  for (const start of starts) {
    const probe = await start(setting);
    if (!("status" in probe)) return probe;
    stops.push(probe);
  }
  const [first, second] = stops;
  if (!first) throw new Error("There is no probe to start.");
  if (first.status !== "no-change" || !second || second.status === "not-feasible") return first;
  return { ...second, reason: `${first.reason} ${second.reason}` };
}
