import { isWorthSaying, triagePage } from "../../render/triage-page.js";
import { type TriageEvidence, triageEvidenceSchema } from "../../triage/evidence.js";
import { type TriageOptions, triage, triageOptionsSchema } from "../../triage/triage.js";
import type { Tool } from "../tool.js";

export const triageTool: Tool<TriageOptions, TriageEvidence> = {
  name: "triage",
  description: "Find an issue's type, area and duplicates, run its repro, and recommend what to do",
  input: triageOptionsSchema,
  output: triageEvidenceSchema,
  learns: true,
  run: triage,
  page: triagePage,
  isNews: isWorthSaying,
};
