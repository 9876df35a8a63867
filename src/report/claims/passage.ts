import type { Found } from "./checks.js";
import type { ClaimRole, Expectation } from "./expectation.js";

/** A clause, a block or a column of a table, on its way to becoming expectations. */
export interface Passage {
  quote: string;
  found: Found[];
  /** Undefined where it tells neither what happens nor what should. */
  role?: ClaimRole;
  /** Its own words, a label or a contrast gave it the role. */
  marked: boolean;
  source: Expectation["source"];
  qualifier?: Qualifier;
}

/** The version or the setting that a result is given for. */
export interface Qualifier {
  /** Only those of one kind can be compared. */
  kind: "version" | "time" | "build" | "system";
  label: string;
  /** Lower for the older or the plainer one. */
  rank: number;
}
