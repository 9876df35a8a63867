// The job or command that the running code belongs to. Caches and clients are shared, so they ask here who is calling.
import { AsyncLocalStorage } from "node:async_hooks";

export interface Work {
  signal?: AbortSignal;
  /** Where the work keeps cache entries from being evicted. */
  holds?: {
    has(entry: string): boolean;
    add(entry: string): void;
    /** Whether it added anything to a cache. */
    grew: boolean;
  };
}

const storage = new AsyncLocalStorage<Work>();

export function currentWork(): Work {
  return storage.getStore() ?? {};
}

/** Runs `action` with some parts of the current work replaced. */
export function within<T>(change: Work, action: () => T): T {
  return storage.run({ ...currentWork(), ...change }, action);
}
