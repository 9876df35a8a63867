// Sandboxes give way while this process is flooded. Not at other times: a starved program could be taken for a hung one.
import { writeFileSync } from "node:fs";

export const NICENESS = "10";
const FLOOD = { requests: 20, withinMs: 1000 };
const arrivals: number[] = [];

/** Counts a request that must be answered quickly. */
export function noteRequest(): void {
  if (arrivals.push(performance.now()) > FLOOD.requests) arrivals.shift();
}

export function isFlooded(): boolean {
  return arrivals.length === FLOOD.requests && performance.now() - (arrivals[0] ?? 0) < FLOOD.withinMs;
}

/** Outside a cgroup Linux shares the cores by session, and each sandbox is one. It takes ten such changes a second. */
export function lowerSession(pid: number): boolean {
  try {
    writeFileSync(`/proc/${pid}/autogroup`, NICENESS);
    return true;
  } catch {
    return false;
  }
}
