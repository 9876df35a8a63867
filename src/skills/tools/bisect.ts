import { type BisectEvidence, bisectEvidenceSchema } from "../../bisect/evidence.js";
import { type BisectOptions, bisectOptionsSchema } from "../../bisect/options.js";
import { bisectPage } from "../../render/bisect-page.js";
import type { Tool } from "../tool.js";

export const bisectTool: Tool<BisectOptions, BisectEvidence> = {
  name: "bisect",
  description: "Find the commit that slowed a benchmark down, broke a repro or fixed it",
  input: bisectOptionsSchema,
  output: bisectEvidenceSchema,
  usesProject: true,
  lengthy: true,
  alone: true,
  // Loaded on use, so that other commands start no slower.
  run: async (report, options, context) => (await import("../../bisect/bisect.js")).bisect(report, options, context),
  page: bisectPage,
  isNews: ({ status }) => status === "found" || status === "narrowed",
};
