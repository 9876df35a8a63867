import type { Diagnostic, Outline } from "../../platform/compiler/compiler-protocol.js";
import type { Circumstances } from "../../report/circumstances.js";
import type { Claim } from "../../report/claims/claim.js";
import type { NamedVersions } from "../../report/versions.js";
import type { Target, Workload } from "../model.js";
import type { Observation, Standing } from "../observation.js";

/** A program, and what the reporter says about it. */
export interface Case {
  draft: Draft;
  claim: Claim;
  versions: NamedVersions;
  circumstances: Circumstances;
  /** What it takes to show the bug, where the report's own settings do not. */
  settings?: Target["settings"];
}

export interface Judgement {
  standing: Standing;
  /** False when the report is too vague for this run alone to carry a verdict. */
  sure: boolean;
  /** Completes "It …". */
  why: string;
  /** The whole output is what the report expects. */
  printsExpected?: boolean;
}

export interface Judged {
  /** The label of its target. */
  version: string;
  observation: Observation;
  judgement: Judgement;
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

/** A workload as the repairs left it. */
export interface Draft {
  workload: Workload;
  outline: Outline;
  repairs: string[];
  /** Those of the repairs that only make it run once and print. */
  scaffolding: string[];
  /** Empty when the program builds. */
  errors: Diagnostic[];
  /** Reasons why a clean run would not show that the bug is absent. */
  doubts: string[];
}
