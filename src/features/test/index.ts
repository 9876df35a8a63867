import { pushConfigSchema } from "../publishing.js";
import type { Feature, Tool } from "../tool.js";
import type { TestEvidence } from "./evidence.js";
import { testEvidenceSchema } from "./evidence.js";
import type { RegressionTestOptions } from "./options.js";
import { regressionTestOptionsSchema } from "./options.js";
import { testPage, testPublication } from "./page.js";

export const testTool: Tool<RegressionTestOptions, TestEvidence> = {
  name: "test",
  description: "Turn a repro into a test in the repository's own test project",
  input: regressionTestOptionsSchema,
  output: testEvidenceSchema,
  readsLibrary: true,
  lengthy: true,
  run: async (report, options, context) => (await import("./write.js")).writeRegressionTest(report, options, context),
  page: testPage,
  isNews: ({ source }) => source !== null,
  publication: testPublication,
  // Its result can be pushed, and the code in that must be a person's.
  refusesModelCode: true,
};

export const testFeature = { tools: [testTool], config: { test: pushConfigSchema.prefault({}) } } satisfies Feature;
