import type { Diagnostic, Outline } from "../../platform/compiler/compiler-protocol.js";
import type { Circumstances } from "../../report/circumstances.js";
import type { Basis, Claim, Expectation } from "../../report/claims/expectation.js";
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
  /** False where this run alone cannot carry a verdict. */
  sure: boolean;
  /** Completes "It …". */
  why: string;
  /** The report's words that it rests on. */
  basis: Basis;
  /** The program has several places that could fail so. It takes a good version to show that this is the bug. */
  needsContrast?: boolean;
  /** What makes a good run good: the expected result, or only that the failure, or the reported result, is absent. */
  by?: "result" | "no-failure" | "other-result";
}

export interface Judged {
  /** The label of its target. */
  version: string;
  observation: Observation;
  judgement: Judgement;
}

export function bad(why: string, basis: Basis, sure = true): Judgement {
  return { standing: "bad", sure, why, basis };
}

export function good(why: string, basis: Basis, by: Judgement["by"], sure = true): Judgement {
  return { standing: "good", sure, why, basis, by };
}

export function unknown(why: string): Judgement {
  return { standing: "unknown", sure: false, why, basis: [] };
}

export function basisOf(expectations: Expectation[]): Basis {
  return [...new Map(expectations.map(({ role, quote }) => [`${role} ${quote}`, { role, quote }])).values()];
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
