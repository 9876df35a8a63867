import type { Feature, Tool } from "../tool.js";
import type { VerifyEvidence } from "./evidence.js";
import { verifyEvidenceSchema } from "./evidence.js";
import type { VerifyConfig, VerifyOptions } from "./options.js";
import { verifyConfigSchema, verifyOptionsSchema } from "./options.js";
import { verifyCheck, verifyPage } from "./page.js";

export const verifyTool: Tool<VerifyOptions, VerifyEvidence> = {
  name: "verify",
  description: "Run a fix's repros and its new tests, with the change and without it",
  input: verifyOptionsSchema,
  output: verifyEvidenceSchema,
  usesProject: true,
  lengthy: true,
  run: async (report, options, context) => (await import("./verify.js")).verify(report, options, context),
  page: verifyPage,
  isNews: ({ reports, tests }) => tests.length > 0 || reports.some(({ head }) => head !== null),
  onPull: {
    isForAnyone: (config: { verify: VerifyConfig }) => config.verify.authors === "anyone",
    check: (evidence, config: { verify: VerifyConfig }) => verifyCheck(evidence, config.verify),
  },
};

export const verifyFeature = { tools: [verifyTool], config: { verify: verifyConfigSchema } } satisfies Feature;
