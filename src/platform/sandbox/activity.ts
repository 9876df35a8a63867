// What a sandbox has done with its time, which tells a program that is stuck from one that got no core.
import type { ThreadTimes } from "./usage.js";

const RECENT_SHARE = 0.3;

interface Sample {
  elapsedMs: number;
  cpuMs: number;
  /** Time in which threads were ready and had no core. */
  queuedMs: number;
  outputBytes: number;
}

export interface Activity extends Sample {
  /** The same for the last part of the run alone. */
  recent: Sample;
}

export class ActivityLog {
  private readonly threads: ThreadTimes = new Map();
  private readonly samples: Sample[] = [];

  /** Threads that have ended keep the times last seen. */
  add(elapsedMs: number, times: ThreadTimes, outputBytes: number): Activity {
    for (const [id, time] of times) this.threads.set(id, time);
    const total = (key: "cpuMs" | "queuedMs"): number =>
      [...this.threads.values()].reduce((sum, time) => sum + time[key], 0);
    const now = { elapsedMs, cpuMs: total("cpuMs"), queuedMs: total("queuedMs"), outputBytes };
    const then = this.samples.findLast((sample) => sample.elapsedMs <= elapsedMs * (1 - RECENT_SHARE));
    this.samples.push(now);
    const since = (key: keyof Sample): number => now[key] - (then?.[key] ?? 0);
    return {
      ...now,
      recent: {
        elapsedMs: since("elapsedMs"),
        cpuMs: since("cpuMs"),
        queuedMs: since("queuedMs"),
        outputBytes: since("outputBytes"),
      },
    };
  }
}

/** The time that it had the use of: on a core, or waiting of its own accord. */
export function usedMs({ elapsedMs, cpuMs, queuedMs }: Activity): number {
  return Math.max(cpuMs, elapsedMs - queuedMs);
}

/** The pool's own sandboxes share the cores and get two thirds each, which is not yet starving. */
export function isStarved(activity: Activity, timeMs: number): boolean {
  return usedMs(activity) < 0.55 * timeMs;
}
