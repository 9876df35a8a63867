import type { Standing } from "../../features/repro/evidence.js";
import type { Circumstances } from "../../report/circumstances.js";
import type { Claim } from "../../report/claims/claim.js";
import type { NamedVersions } from "../../report/versions.js";
import type { Draft } from "../workloads/repair/repair.js";

/** A program, and what the reporter says about it. */
export interface Case {
  draft: Draft;
  claim: Claim;
  versions: NamedVersions;
  circumstances: Circumstances;
}

export interface Judgement {
  standing: Standing;
  /** False when the report is too vague for this run alone to carry a verdict. */
  sure: boolean;
  /** Completes "It …". */
  why: string;
}

export function bad(why: string, sure = true): Judgement {
  return { standing: "bad", sure, why };
}

export function good(why: string, sure = true): Judgement {
  return { standing: "good", sure, why };
}

export function unknown(why: string): Judgement {
  return { standing: "unknown", sure: false, why };
}
