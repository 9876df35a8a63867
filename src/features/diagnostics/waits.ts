// What each thread of a dump waits for, and which of them wait for each other.
import type { DumpedThread, Holding } from "./dump-evidence.js";

/** A held lock or a thread that a stack refers to, `depth` frames from its top. */
export interface Nearby {
  depth: number;
  held: Holding;
}

interface Wait {
  frame: RegExp;
  state: string;
  kinds?: Holding["kind"][];
}

// Kinds of wait, matched on the outermost call into System.Threading. One with a timeout is never in a deadlock.
const WAITS: Wait[] = [
  {
    frame: /^(Monitor|Lock|ReaderWriterLockSlim)\.(TryEnter(?!Slow|\w+Core)|ReliableEnterTimeout)/,
    state: "waits for a lock, with a timeout",
  },
  {
    frame: /^(Monitor|Lock)\.(Reliable)?Enter|^Lock\.TryEnterSlow/,
    state: "waits for a lock",
    kinds: ["monitor", "lock"],
  },
  { frame: /^ReaderWriterLockSlim\.Enter/, state: "waits for a lock", kinds: ["writer"] },
  { frame: /^Thread\.Join\(\)/, state: "waits for a thread to end", kinds: ["thread"] },
  { frame: /^Thread\.Join/, state: "waits for a thread to end" },
  { frame: /^Thread\.Sleep/, state: "sleeps" },
  { frame: /^Tasks\.Task(`1|<.*>)?(\[.*\])?\.(\w*Wait|GetResultCore|get_Result)/, state: "blocks on a task" },
  { frame: /^SemaphoreSlim\.Wait/, state: "waits for a semaphore" },
  { frame: /^Monitor\.(Obj)?Wait/, state: "waits for a pulse" },
  {
    frame: /^(WaitHandle|ManualResetEventSlim|CountdownEvent|Barrier|LowLevel\w+)\.\w*Wait/,
    state: "waits for a signal",
  },
];
const THREADING = "System.Threading.";

export function readWait(id: number, frames: string[], near: Nearby[]): Pick<DumpedThread, "state" | "waitsFor"> {
  const outside = frames.findIndex((frame) => !frame.startsWith(THREADING) && !frame.startsWith("Interop+"));
  const calls = frames.slice(0, outside < 0 ? undefined : outside).map((frame) => frame.slice(THREADING.length));
  const wait = calls.map((call) => WAITS.find(({ frame }) => frame.test(call))).findLast(Boolean);
  if (!wait) return { state: frames.length > 0 ? "runs" : "runs no managed code", waitsFor: null };
  // Only the wait's own frames count, since the caller's may refer to any lock. A thread can re-enter its own locks.
  const candidates = near.filter(
    ({ depth, held }) =>
      wait.kinds?.includes(held.kind) && depth <= calls.length && (held.owner !== id || held.kind === "thread"),
  );
  const top = Math.min(...candidates.map(({ depth }) => depth));
  const [first, ...others] = candidates.filter(({ depth }) => depth === top).map(({ held }) => held);
  const sure = first && others.every(({ address }) => address === first.address);
  return { state: wait.state, waitsFor: sure ? first : null };
}

/** The cycles of threads that wait for each other. Each is listed once, starting from its lowest thread id. */
export function cyclesOf(threads: DumpedThread[]): number[][] {
  const next = new Map(threads.map(({ id, waitsFor }) => [id, waitsFor?.owner]));
  return threads.flatMap(({ id }) => {
    const chain = [id];
    let at = next.get(id);
    for (; at !== undefined && !chain.includes(at); at = next.get(at)) chain.push(at);
    return at === id && id === Math.min(...chain) ? [chain] : [];
  });
}
