import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import pLimit from "p-limit";

/** Milliseconds. */
export async function timed(work) {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** Runs each of `items` with as many at once as there are cores, and gives the milliseconds for all. */
export function timedSideBySide(items, run) {
  return timed(() => pLimit(availableParallelism()).map(items, run));
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Runs `round`, which returns named times, and gives the median of each. */
export async function medians(round, { warmUp, rounds }) {
  const all = [];
  for (let count = -warmUp; count < rounds; count++) {
    const times = await round();
    if (count >= 0) all.push(times);
  }
  return Object.fromEntries(Object.keys(all[0]).map((name) => [name, median(all.map((times) => times[name]))]));
}

/** CPU seconds of the whole machine so far. A killed sandbox's time is never added to its parent's. */
export function machineSeconds() {
  const [user, nice, system, , , irq, softirq] = readFileSync("/proc/stat", "utf8").split(/\s+/).slice(1).map(Number);
  return (user + nice + system + irq + softirq) / 100;
}
