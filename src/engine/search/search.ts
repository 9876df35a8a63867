// Binary search along an axis of points, of which the first is before the change and the last after it.

export type Position = "before" | "after" | "skip";

/** The change lies after `low`, and at or before `high`. */
export interface Window {
  low: number;
  high: number;
}

/** Past this, a stretch that cannot run is reported rather than tried point by point. */
export const MAX_SKIPS = 24;

/**
 * `suspicion` has a level for each point. Higher levels are searched first, so a good guess saves steps,
 * and a wrong one costs a step or two but never the answer.
 */
export async function search(
  suspicion: readonly number[],
  placeOf: (index: number, window: Window) => Promise<Position>,
): Promise<Window> {
  const window = { low: 0, high: suspicion.length - 1 };
  const skipped = new Set<number>();
  while (skipped.size < MAX_SKIPS) {
    const index = next(suspicion, window, skipped);
    if (index === undefined) break;
    const place = await placeOf(index, { ...window });
    if (place === "skip") skipped.add(index);
    else window[place === "before" ? "low" : "high"] = index;
  }
  return window;
}

function next(suspicion: readonly number[], { low, high }: Window, skipped: Set<number>): number | undefined {
  const inside = Array.from({ length: high - low }, (_, offset) => low + 1 + offset);
  const levels = [...new Set(inside.map((index) => suspicion[index] ?? 0))].sort((a, b) => b - a);
  for (const level of levels) {
    const suspects = inside.filter((index) => (suspicion[index] ?? 0) >= level);
    // Once the suspects are spent, their parents tell whether the guess was right.
    for (const pool of [suspects, suspects.map((index) => index - 1)]) {
      const open = pool.filter((index) => index > low && index < high);
      const choice = middleOfWidestGap(open, skipped);
      if (choice !== undefined) return choice;
    }
  }
  return undefined;
}

/** Points that cannot run come in runs, so the next try keeps away from them. */
function middleOfWidestGap(pool: number[], skipped: Set<number>): number | undefined {
  const gaps: number[][] = [[]];
  for (const index of pool) {
    if (skipped.has(index)) gaps.push([]);
    else gaps.at(-1)?.push(index);
  }
  // What lies between two skips is likely to be broken as well.
  const worth = (at: number): number => (gaps[at]?.length ?? 0) / (at === 0 || at === gaps.length - 1 ? 1 : 4);
  const widest = gaps[[...gaps.keys()].reduce((best, at) => (worth(at) > worth(best) ? at : best))] ?? [];
  return widest[Math.floor((widest.length - 1) / 2)];
}
