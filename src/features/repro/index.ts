import type { Tool } from "../tool.js";
import { type ReproEvidence, reproEvidenceSchema } from "./evidence.js";
import { type ReproOptions, reproOptionsSchema } from "./options.js";
import { reproPage } from "./page.js";
import { repro } from "./repro.js";

export const reproTool: Tool<ReproOptions, ReproEvidence> = {
  name: "repro",
  description: "Run a report's C# on every .NET release and say whether it reproduces, what broke it and what fixed it",
  input: reproOptionsSchema,
  output: reproEvidenceSchema,
  run: repro,
  page: reproPage,
  isNews: ({ status }) => status !== "no-repro",
};
