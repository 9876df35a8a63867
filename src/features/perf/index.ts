import type { Feature, Tool } from "../tool.js";
import { type PerfEvidence, perfEvidenceSchema } from "./evidence.js";
import { type PerfOptions, perfOptionsSchema } from "./options.js";
import { perfPage } from "./page.js";
import { perf } from "./perf.js";

export { touchedApis } from "./apis.js";
export type { Benchmark } from "./benchmark.js";
export { compare } from "./compare.js";
export type { CaseResult, Reported } from "./evidence.js";
export { comparisonSchema, resultSchema } from "./evidence.js";
export { prepareBenchmark } from "./prepare.js";
export { readAutofiler } from "./read/autofiler.js";
export { sourcesOf } from "./read/sources.js";
export { readSubject } from "./read/subject.js";
export { formatRatio } from "./verdict.js";

const perfTool: Tool<PerfOptions, PerfEvidence> = {
  name: "perf",
  description:
    "Measure a report's benchmark on runtimes, on a library's versions or on a change's base and head, and say what got slower",
  input: perfOptionsSchema,
  output: perfEvidenceSchema,
  usesProject: true,
  lengthy: true,
  alone: true,
  run: perf,
  page: perfPage,
  isNews: ({ benchmarks }) => benchmarks.length > 0,
};

export const perfFeature = { tools: [perfTool] } satisfies Feature;
