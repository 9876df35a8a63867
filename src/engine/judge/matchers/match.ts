// What every matcher is given, and what it answers.
import type { Check } from "../../../report/claims/expectation.js";
import type { SeenRun } from "../seen.js";

export interface Matched {
  fit: "match";
  /** Completes "It …". */
  what: string;
  /** Higher where more of it agrees, on one scale for all kinds. */
  detail: (typeof DETAIL)[keyof typeof DETAIL];
  /** The output that matched, so that one side can be seen to be a part of the other. */
  text?: string;
}

export type Match = Matched | { fit: "mismatch" | "unknown" };

export const DETAIL = {
  /** Something else may well have given the same. */
  part: 0,
  /** A type, a short value, or a way of ending. */
  kind: 1,
  /** A message, or a long value. */
  wording: 2,
  /** A message with its frames, or the whole output. */
  whole: 3,
} as const;

export const MISMATCH: Match = { fit: "mismatch" };
export const UNKNOWN: Match = { fit: "unknown" };

export function matched(what: string, detail: Matched["detail"], text?: string): Matched {
  return { fit: "match", what, detail, ...(text !== undefined && { text }) };
}

export type CheckOf<Kind extends Check["kind"]> = Check & { kind: Kind };

/** `rivals` are the checks of the other role. */
export type Matcher<Kind extends Check["kind"]> = (check: CheckOf<Kind>, run: SeenRun, rivals: Check[]) => Match;
