import type { Circumstances } from "../../issue/claims/circumstances.js";
import type { Claim } from "../../issue/claims/claim.js";
import type { NamedVersions } from "../../issue/claims/versions.js";
import type { Standing } from "../evidence.js";
import type { Draft } from "../repair/repair.js";

/** A program, and what the reporter says about it. */
export interface Case {
  draft: Draft;
  claim: Claim;
  versions: NamedVersions;
  circumstances: Circumstances;
}

export interface Finding {
  standing: Standing;
  /** False when the report is too vague for this run alone to carry a verdict. */
  sure: boolean;
  /** Completes "It …". */
  why: string;
}

export function bad(why: string, sure = true): Finding {
  return { standing: "bad", sure, why };
}

export function good(why: string, sure = true): Finding {
  return { standing: "good", sure, why };
}

export function unknown(why: string): Finding {
  return { standing: "unknown", sure: false, why };
}
