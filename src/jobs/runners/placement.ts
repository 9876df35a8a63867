// Which runner a task goes to, and when.
import type { Runner } from "./protocol.js";

export interface Requirements {
  priority: number;
  /** Nothing else may run beside it. */
  alone: boolean;
  /** Taken where some runner has it. */
  platform: string;
  /** The words of its options. Those that name a private build must be had. */
  words: string[];
}

export interface Assignment {
  runner: Runner;
  /** Aborted when the runner is no longer there. */
  gone: AbortSignal;
  release(): void;
}

interface RunnerState {
  runner: Runner;
  leaving: AbortController;
  held: Set<Requirements>;
}

export class Placement {
  private readonly states = new Map<string, RunnerState>();
  private waiting: { needs: Requirements; grant(place: Assignment): void }[] = [];

  get runners(): Runner[] {
    return [...this.states.values()].map(({ runner }) => runner);
  }

  update(runners: Runner[]): void {
    for (const [id, { leaving }] of this.states) {
      if (runners.some((runner) => runner.id === id)) continue;
      this.states.delete(id);
      leaving.abort();
    }
    for (const runner of runners) {
      const known = this.states.get(runner.id);
      if (known) known.runner = runner;
      else this.states.set(runner.id, { runner, leaving: new AbortController(), held: new Set() });
    }
    this.assign();
  }

  take(needs: Requirements, signal?: AbortSignal): Promise<Assignment> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const giveUp = (): void => {
        this.waiting = this.waiting.filter((other) => other.needs !== needs);
        reject(signal?.reason);
        this.assign();
      };
      signal?.addEventListener("abort", giveUp, { once: true });
      function grant(place: Assignment): void {
        signal?.removeEventListener("abort", giveUp);
        resolve(place);
      }
      this.waiting = [...this.waiting, { needs, grant }].sort((a, b) => b.needs.priority - a.needs.priority);
      this.assign();
    });
  }

  private assign(): void {
    // A task that wants a runner to itself has one drained, or later tasks would keep it waiting for ever.
    const draining = new Set<RunnerState>();
    this.waiting = this.waiting.filter(({ needs, grant }) => {
      const [state] = this.fitFor(needs)
        .filter((one) => !draining.has(one) && ![...one.held].some(({ alone }) => alone))
        .sort((a, b) => loadOf(a) - loadOf(b));
      if (!state) return true;
      if (needs.alone && state.held.size > 0) draining.add(state);
      if (draining.has(state) || loadOf(state) >= 1) return true;
      state.held.add(needs);
      const release = (): void => void (state.held.delete(needs) && this.assign());
      grant({ runner: state.runner, gone: state.leaving.signal, release });
      return false;
    });
  }

  private fitFor({ platform, words }: Requirements): RunnerState[] {
    const all = [...this.states.values()];
    const builds = words.filter((word) => all.some(({ runner }) => runner.privateBuilds.includes(word)));
    const able = all.filter(({ runner }) => builds.every((name) => runner.privateBuilds.includes(name)));
    // Where no runner has all the builds, any can say which is missing.
    const candidates = able.length > 0 ? able : all;
    const native = candidates.filter(({ runner }) => runner.platform === platform);
    return native.length > 0 ? native : candidates;
  }
}

function loadOf({ runner, held }: RunnerState): number {
  return held.size / runner.slots;
}
