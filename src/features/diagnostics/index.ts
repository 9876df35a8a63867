import type { Tool } from "../tool.js";
import { type LogOptions, log, logOptionsSchema } from "./log.js";
import { type LogEvidence, logEvidenceSchema } from "./log-evidence.js";
import { logPage } from "./log-page.js";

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
