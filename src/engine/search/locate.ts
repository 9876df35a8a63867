// Searches, checks the answer, and copes with a misleading run and with a change that came in several steps.
import { type Position, search, type Window } from "./search.js";

const MAX_ROUNDS = 3;
/** Shares of the whole change. */
const NEARLY_ALL = 0.75;
const EDGE = 0.2;
const MOST_OF_IT = 0.4;

export interface Confirmation {
  /** How much of the change between the ends lies between the two commits: 0 where they cannot be told apart. */
  share: number;
}

/** Commits are given by their places in the line. */
export interface Oracle<C extends Confirmation> {
  /** A measure can change by degrees, and a behaviour cannot. */
  gradual: boolean;
  /** Whether `share` of the change has happened at a commit. It may answer from an earlier run. */
  place(index: number, share: number, window: Window): Promise<Position>;
  /** The next question about this commit gets a new run. */
  doubt(index: number): void;
  /** Always new runs. */
  confirm(window: Window): Promise<C>;
}

export interface Location<C> extends Window {
  /** Why the window may hold more than one commit. */
  hiddenBy: "skips" | "steps";
  confirmation: C;
}

/** Undefined when no answer stands up to a second look. */
export async function locate<C extends Confirmation>(
  suspicion: readonly number[],
  oracle: Oracle<C>,
): Promise<Location<C> | undefined> {
  const crossing = (share: number): Promise<Window> =>
    search(suspicion, (index, window) => oracle.place(index, share, window));

  let previous: Window | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const window = await crossing(0.5);
    const confirmation = await oracle.confirm(window);
    if (confirmation.share >= NEARLY_ALL) return { ...window, hiddenBy: "skips", confirmation };
    if (window.low === previous?.low && window.high === previous.high) break;
    previous = window;
    // A search that one run has misled ends right beside that run.
    oracle.doubt(window.low);
    oracle.doubt(window.high);
  }
  if (!oracle.gradual) return undefined;

  const [start, end] = [await crossing(EDGE), await crossing(1 - EDGE)];
  const window = { low: Math.min(start.low, end.low), high: Math.max(start.high, end.high) };
  const confirmation = await oracle.confirm(window);
  const hiddenBy = start.low === end.low && start.high === end.high ? "skips" : "steps";
  return confirmation.share >= MOST_OF_IT ? { ...window, hiddenBy, confirmation } : undefined;
}
