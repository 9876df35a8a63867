// Which runner a task goes to, and when.
import type { Runner } from "./protocol.js";

export interface Requirements {
  priority: number;
  /** No other task may run on the same runner meanwhile. */
  alone: boolean;
  /** A runner on this platform is preferred, if there is one. */
  platform: string;
  /** The values of the task's options. The runner must have each private build that one of them names. */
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
    // A runner that a task wants to itself gets no new tasks, or that task might never find it idle.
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
    // If no runner has all the builds, any runner takes the task and reports which build is missing.
    const candidates = able.length > 0 ? able : all;
    const native = candidates.filter(({ runner }) => runner.platform === platform);
    return native.length > 0 ? native : candidates;
  }
}

function loadOf({ runner, held }: RunnerState): number {
  return held.size / runner.slots;
}
