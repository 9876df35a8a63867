import type { Feature, Tool } from "../tool.js";
import { type BisectConfig, bisectConfigSchema } from "./config.js";
import { type BisectEvidence, bisectEvidenceSchema } from "./evidence.js";
import { explainCulprit } from "./explain-culprit.js";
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
  defaults: (config: { bisect: BisectConfig }) => config.bisect,
  async assist(found, report, _, model, { signal }) {
    if (found.status !== "found" || found.diff.length === 0) return undefined;
    return { text: await explainCulprit(report, found, model, signal) };
  },
};

export const bisectFeature = {
  tools: [bisectTool],
  config: { bisect: bisectConfigSchema.prefault({}) },
} satisfies Feature;

export { ranked } from "./conclude.js";
export { type BisectEvidence, bisectEvidenceSchema } from "./evidence.js";
