// Searches, checks the answer, and copes with a misleading run and with a change that came in several steps.

import type { Axis } from "../model.js";
import { type Position, search, type Window } from "./search.js";

const MAX_ROUNDS = 3;
/** Shares of the whole change. */
const NEARLY_ALL = 0.75;
const EDGE = 0.2;
const MOST_OF_IT = 0.4;

export interface Confirmation {
  /** How much of the change between the ends lies between the two points: 0 where they cannot be told apart. */
  share: number;
}

/** Says on which side of a change a point of an axis lies. */
export interface Oracle<C extends Confirmation> {
  /** A measure can change by degrees, and a behaviour cannot. */
  gradual: boolean;
  /** Whether `share` of the change has happened at a point. It may answer from an earlier run. */
  place(point: string, share: number, window: Window): Promise<Position>;
  /** The next question about this point gets a new run. */
  doubt?(point: string): void;
  /** Runs both points again. */
  confirm(before: string, after: string, window: Window): Promise<C>;
}

export interface Location<C> extends Window {
  /** Why the window may hold more than one point. */
  hiddenBy: "skips" | "steps";
  confirmation: C;
}

/** The first point is before the change and the last after it. Undefined when no answer stands up to a second look. */
export async function locate<C extends Confirmation>(
  axis: Pick<Axis, "points" | "suspicion">,
  oracle: Oracle<C>,
): Promise<Location<C> | undefined> {
  const suspicion = axis.points.map((point) => axis.suspicion?.(point) ?? 0);
  const at = (index: number): string => axis.points[index] ?? "";
  const confirm = (window: Window): Promise<C> => oracle.confirm(at(window.low), at(window.high), window);
  const crossing = (share: number): Promise<Window> =>
    search(suspicion, (index, window) => oracle.place(at(index), share, window));

  let previous: Window | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const window = await crossing(0.5);
    const confirmation = await confirm(window);
    if (confirmation.share >= NEARLY_ALL) return { ...window, hiddenBy: "skips", confirmation };
    if (window.low === previous?.low && window.high === previous.high) break;
    previous = window;
    // A search that one run has misled ends right beside that run.
    oracle.doubt?.(at(window.low));
    oracle.doubt?.(at(window.high));
  }
  if (!oracle.gradual) return undefined;

  const [start, end] = [await crossing(EDGE), await crossing(1 - EDGE)];
  const window = { low: Math.min(start.low, end.low), high: Math.max(start.high, end.high) };
  const confirmation = await confirm(window);
  const hiddenBy = start.low === end.low && start.high === end.high ? "skips" : "steps";
  return confirmation.share >= MOST_OF_IT ? { ...window, hiddenBy, confirmation } : undefined;
}
