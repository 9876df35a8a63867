import type { Feature, Tool } from "../tool.js";
import type { ExplainEvidence } from "./evidence.js";
import { explainEvidenceSchema } from "./evidence.js";
import type { ExplainOptions } from "./options.js";
import { explainConfigSchema, explainOptionsSchema } from "./options.js";
import { explainPage } from "./page.js";

export const explainTool: Tool<ExplainOptions, ExplainEvidence> = {
  name: "explain",
  description: "Find the commit, or else the methods, that broke or fixed a repro",
  input: explainOptionsSchema,
  output: explainEvidenceSchema,
  readsLibrary: true,
  lengthy: true,
  run: async (report, options, context) => (await import("./explain.js")).explain(report, options, context),
  page: explainPage,
  isNews: ({ bisects }) => bisects.some(({ status }) => status === "found" || status === "narrowed"),
  defaults: ({ repro: { runtimes, package: ids } }: { repro: ExplainOptions }) => ({ runtimes, package: ids }),
};

export const explainFeature = { tools: [explainTool], config: { explain: explainConfigSchema } } satisfies Feature;
