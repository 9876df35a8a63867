// Rank statistics. They assume nothing about how times are spread, and a process's time often has two peaks.

/** The chance, at one look, that the true ratio lies beyond a given end of the interval. */
const TAIL = 0.0025;

export interface Estimate {
  ratio: number;
  low: number;
  high: number;
}

export function median(values: number[]): number {
  return quantile(values, 0.5);
}

export function quantile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * share;
  const [below = Number.NaN, above = below] = sorted.slice(Math.floor(place));
  return below + (above - below) * (place % 1);
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/**
 * The median of all ratios of a new time to a base time (Hodges-Lehmann), and the ratios that a Mann-Whitney U test
 * does not reject. With under six times a side it can reject none, and the interval is the whole range.
 */
export function estimate(base: number[], changed: number[]): Estimate {
  const ratios = changed.flatMap((time) => base.map((other) => time / other)).sort((a, b) => a - b);
  const cut = Math.max(0, criticalU(base.length, changed.length));
  const ratio = Math.exp(median(ratios.map(Math.log)));
  return { ratio, low: ratios[cut] ?? ratio, high: ratios.at(-1 - cut) ?? ratio };
}

const criticalValues = new Map<string, number>();

/** The largest U that two samples of one population reach or stay under with a chance of at most `TAIL`. */
export function criticalU(m: number, n: number): number {
  const known = criticalValues.get(`${m} ${n}`);
  if (known !== undefined) return known;
  // ways[j][u]: the orders of i times of one side and j of the other that give this U.
  let ways = Array.from({ length: n + 1 }, () => [1]);
  for (let i = 1; i <= m; i++) {
    const next = [[1]];
    for (let j = 1; j <= n; j++)
      next.push(Array.from({ length: i * j + 1 }, (_, u) => (ways[j]?.[u - j] ?? 0) + (next[j - 1]?.[u] ?? 0)));
    ways = next;
  }
  const counts = ways[n] ?? [];
  let room = sum(counts) * TAIL;
  const critical =
    counts.findIndex((count) => {
      room -= count;
      return room < 0;
    }) - 1;
  criticalValues.set(`${m} ${n}`, critical);
  return critical;
}
