// Repositories take turns, and within one its users do, so that a flood from one delays the others by one job.
import { LRUCache } from "lru-cache";

export interface Contender {
  id: number;
  priority: number;
  repository: number;
  user: string;
}

export class Turns {
  private readonly served = new LRUCache<string, number>({ max: 10_000 });
  private clock = 0;

  /** The highest priority, then whoever was served longest ago, then the oldest job. */
  next(contenders: Contender[]): Contender | undefined {
    const last = (key: string): number => this.served.peek(key) ?? 0;
    const [first] = contenders.toSorted(
      (a, b) =>
        b.priority - a.priority ||
        last(`${a.repository}`) - last(`${b.repository}`) ||
        last(`@${a.user}`) - last(`@${b.user}`) ||
        a.id - b.id,
    );
    if (first) for (const key of [`${first.repository}`, `@${first.user}`]) this.served.set(key, ++this.clock);
    return first;
  }
}
