import { type LogOptions, log, logOptionsSchema } from "../../diagnostics/log.js";
import { type LogEvidence, logEvidenceSchema } from "../../diagnostics/log-evidence.js";
import { logPage } from "../../render/log-page.js";
import type { Tool } from "../tool.js";

export const logTool: Tool<LogOptions, LogEvidence> = {
  name: "log",
  description:
    "Run C# or tests with the runtime's logs on, and sum up collections, compilations, loads, exceptions or threads",
  input: logOptionsSchema,
  output: logEvidenceSchema,
  usesProject: true,
  lengthy: true,
  run: log,
  page: logPage,
  isNews: ({ status }) => status === "ran",
};
