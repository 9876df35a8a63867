// Which runner a task goes to, and when.
import type { Runner } from "./protocol.js";

export interface Wish {
  priority: number;
  /** Nothing else may run beside it. */
  alone: boolean;
  /** Taken where some runner has it. */
  platform: string;
  /** The words of its options. Those that name a private build must be had. */
  words: string[];
}

export interface Place {
  runner: Runner;
  /** Aborted when the runner is no longer there. */
  gone: AbortSignal;
  release(): void;
}

interface Seat {
  runner: Runner;
  leaving: AbortController;
  held: Set<Wish>;
}

export class Placement {
  private readonly seats = new Map<string, Seat>();
  private waiting: { wish: Wish; grant(place: Place): void }[] = [];

  get runners(): Runner[] {
    return [...this.seats.values()].map(({ runner }) => runner);
  }

  update(runners: Runner[]): void {
    for (const [id, { leaving }] of this.seats) {
      if (runners.some((runner) => runner.id === id)) continue;
      this.seats.delete(id);
      leaving.abort();
    }
    for (const runner of runners) {
      const known = this.seats.get(runner.id);
      if (known) known.runner = runner;
      else this.seats.set(runner.id, { runner, leaving: new AbortController(), held: new Set() });
    }
    this.assign();
  }

  take(wish: Wish, signal?: AbortSignal): Promise<Place> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const giveUp = (): void => {
        this.waiting = this.waiting.filter((other) => other.wish !== wish);
        reject(signal?.reason);
        this.assign();
      };
      signal?.addEventListener("abort", giveUp, { once: true });
      function grant(place: Place): void {
        signal?.removeEventListener("abort", giveUp);
        resolve(place);
      }
      this.waiting = [...this.waiting, { wish, grant }].sort((a, b) => b.wish.priority - a.wish.priority);
      this.assign();
    });
  }

  private assign(): void {
    // A task that wants a runner to itself has one drained, or later tasks would keep it waiting for ever.
    const draining = new Set<Seat>();
    this.waiting = this.waiting.filter(({ wish, grant }) => {
      const [seat] = this.fitFor(wish)
        .filter((one) => !draining.has(one) && ![...one.held].some(({ alone }) => alone))
        .sort((a, b) => loadOf(a) - loadOf(b));
      if (!seat) return true;
      if (wish.alone && seat.held.size > 0) draining.add(seat);
      if (draining.has(seat) || loadOf(seat) >= 1) return true;
      seat.held.add(wish);
      const release = (): void => void (seat.held.delete(wish) && this.assign());
      grant({ runner: seat.runner, gone: seat.leaving.signal, release });
      return false;
    });
  }

  private fitFor({ platform, words }: Wish): Seat[] {
    const all = [...this.seats.values()];
    const builds = words.filter((word) => all.some(({ runner }) => runner.privateBuilds.includes(word)));
    const able = all.filter(({ runner }) => builds.every((name) => runner.privateBuilds.includes(name)));
    // Where no runner has all the builds, any can say which is missing.
    const candidates = able.length > 0 ? able : all;
    const native = candidates.filter(({ runner }) => runner.platform === platform);
    return native.length > 0 ? native : candidates;
  }
}

function loadOf({ runner, held }: Seat): number {
  return held.size / runner.slots;
}
