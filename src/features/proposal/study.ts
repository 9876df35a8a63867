import type { Context } from "../../engine/context.js";
import type { ProposalCode } from "./code.js";
import type { Phase, Proposal, Trial } from "./evidence.js";
import type { Finding } from "./finding.js";
import type { Framework } from "./framework.js";
import type { ProposedApi } from "./host.js";

/** What the study of a proposal's code is given, wherever the code comes from. */
export interface Brief {
  title: string;
  code: ProposalCode;
  framework: Framework;
  /** Whether a phase is to run. Reading and building always do, since every phase needs the surface. */
  wants(phase: Phase): boolean;
  context: Context;
}

export interface Study extends Trial, Pick<Proposal, "surface" | "prototype" | "callsBound" | "libraries"> {
  entries: ProposedApi[];
  findings: Finding[];
}

export const NO_STUDY: Study = {
  surface: "",
  entries: [],
  findings: [],
  libraries: [],
  usage: [],
  tests: null,
  prototype: null,
  callsBound: 0,
};
