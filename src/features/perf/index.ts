import type { Tool } from "../tool.js";
import { type PerfEvidence, perfEvidenceSchema } from "./evidence.js";
import { type PerfOptions, perfOptionsSchema } from "./options.js";
import { perfPage } from "./page.js";

export const perfTool: Tool<PerfOptions, PerfEvidence> = {
  name: "perf",
  description:
    "Measure a report's benchmark on two or more runtimes, or on a change's base and head, and say what got slower",
  input: perfOptionsSchema,
  output: perfEvidenceSchema,
  usesProject: true,
  lengthy: true,
  alone: true,
  // Loaded late, so that no other command's start pays for it.
  run: async (report, options, context) => (await import("./perf.js")).perf(report, options, context),
  page: perfPage,
  isNews: ({ benchmarks }) => benchmarks.length > 0,
};
