// Many MCP clients time out after a minute. The work then goes on for a while, so that a repeated call can join it.

import { unlessAborted } from "../../platform/support/pace.js";
import type { Progress } from "../../platform/support/progress.js";

/** A client that cancels sooner than this has not timed out: it wants the work to stop. */
const SOONEST_TIMEOUT_MS = 25_000;
const KEPT_MS = 120_000;

interface Call {
  result: Promise<unknown>;
  stop: AbortController;
  listeners: Set<Progress>;
  abandon?: NodeJS.Timeout;
}

export class LongCalls {
  private readonly calls = new Map<string, Call>();

  constructor(private readonly soonestTimeoutMs = SOONEST_TIMEOUT_MS) {}

  async join(
    key: string,
    work: (signal: AbortSignal, progress: Progress) => Promise<unknown>,
    signal: AbortSignal,
    progress: Progress,
  ): Promise<unknown> {
    const call = this.calls.get(key) ?? begin(work);
    const joinedAt = Date.now();
    this.calls.set(key, call);
    clearTimeout(call.abandon);
    call.listeners.add(progress);
    try {
      return await unlessAborted(call.result, signal);
    } finally {
      call.listeners.delete(progress);
      const end = (): void => {
        this.calls.delete(key);
        call.stop.abort();
      };
      const timedOut = signal.aborted && Date.now() - joinedAt >= this.soonestTimeoutMs;
      if (call.listeners.size === 0 && timedOut) call.abandon = setTimeout(end, KEPT_MS).unref();
      else if (call.listeners.size === 0) end();
    }
  }
}

function begin(work: (signal: AbortSignal, progress: Progress) => Promise<unknown>): Call {
  const [stop, listeners] = [new AbortController(), new Set<Progress>()];
  const result = work(stop.signal, (line) => {
    for (const listener of listeners) listener(line);
  });
  return { stop, listeners, result };
}
