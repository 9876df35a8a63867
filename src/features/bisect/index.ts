import type { Tool } from "../tool.js";
import { type BisectEvidence, bisectEvidenceSchema } from "./evidence.js";
import { type BisectOptions, bisectOptionsSchema } from "./options.js";
import { bisectPage } from "./page.js";

export const bisectTool: Tool<BisectOptions, BisectEvidence> = {
  name: "bisect",
  description: "Find the commit that slowed a benchmark down, broke a repro or fixed it",
  input: bisectOptionsSchema,
  output: bisectEvidenceSchema,
  usesProject: true,
  lengthy: true,
  alone: true,
  // Loaded on use, so that other commands start no slower.
  run: async (report, options, context) => (await import("./bisect.js")).bisect(report, options, context),
  page: bisectPage,
  isNews: ({ status }) => status === "found" || status === "narrowed",
};
