import { reproPage } from "../../render/repro-page.js";
import { type ReproEvidence, reproEvidenceSchema } from "../../repro/evidence.js";
import { type ReproOptions, reproOptionsSchema } from "../../repro/options.js";
import { repro } from "../../repro/repro.js";
import type { Tool } from "../tool.js";

export const reproTool: Tool<ReproOptions, ReproEvidence> = {
  name: "repro",
  description: "Run a report's C# on every .NET release and say whether it reproduces, what broke it and what fixed it",
  input: reproOptionsSchema,
  output: reproEvidenceSchema,
  run: repro,
  page: reproPage,
  isNews: ({ status }) => status !== "no-repro",
};
