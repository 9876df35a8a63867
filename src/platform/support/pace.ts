import { setImmediate } from "node:timers/promises";
import pLimit, { type LimitFunction } from "p-limit";

const SLICE_MS = 10;
let sliceStart = 0;

/** Awaited inside a long loop, it lets the event loop answer webhooks between slices of the work. */
export async function yieldToEventLoop(): Promise<void> {
  if (performance.now() - sliceStart < SLICE_MS) return;
  await setImmediate();
  sliceStart = performance.now();
}

/** Waits for a place, and returns the function that gives it back. */
export function acquire(limit: LimitFunction): Promise<() => void> {
  return new Promise((granted) => limit(() => new Promise<void>(granted)));
}

/** Stops waiting for work that takes no signal. The work itself goes on. */
export function unlessAborted<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** As `Promise.all`, but a failure waits for the others, so that no work outlives its caller. The first one's error wins. */
export async function allEnded<const T extends readonly unknown[]>(
  work: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  for (const result of await Promise.allSettled(work)) if (result.status === "rejected") throw result.reason;
  return Promise.all(work);
}

const turns = new Map<string, LimitFunction>();

/** Work with the same key runs one piece at a time. */
export function inTurn<T>(key: string, work: () => Promise<T>): Promise<T> {
  const turn = turns.get(key) ?? pLimit(1);
  turns.set(key, turn);
  return turn(work).finally(() => turn.pendingCount + turn.activeCount === 0 && turns.delete(key));
}
