import { libraryConfigSchema } from "../../engine/build/library-config.js";
import { readDocument } from "../../report/document.js";
import { isBugReport } from "../../report/kind.js";
import type { Feature, Tool } from "../tool.js";
import { type ReproConfig, reproConfigSchema } from "./config.js";
import type { ReproEvidence } from "./evidence.js";
import { libraryTask } from "./library-task.js";
import { needsReading, reproAsRead } from "./model-reading.js";
import type { ReproOptions } from "./options.js";
import { reproPage } from "./page.js";
import { reproTask } from "./task.js";
import { needsProgram, writeRepro } from "./write-repro.js";
import { doubted } from "./written-program.js";

export type { ReproEvidence, Run } from "./evidence.js";
export { changedSince, reproEvidenceSchema } from "./evidence.js";
export { needsReading, reproAsRead } from "./model-reading.js";
export type { ReproOptions } from "./options.js";
export { reproOptionsSchema } from "./options.js";
export { reproPage } from "./page.js";
export { repro } from "./repro.js";
export { reproTask } from "./task.js";
export { needsProgram, writeRepro } from "./write-repro.js";

export const reproTool: Tool<ReproOptions, ReproEvidence> = {
  ...reproTask,
  description:
    "Run a report's C# on every .NET release, or on a package's versions, and say what broke it and what fixed it",
  readsLibrary: true,
  runsHead: true,
  page: reproPage,
  awaitsBuilds: ({ pendingBuilds }) => pendingBuilds === true,
  isNews: ({ status, libraryUnavailable }) => status !== "no-repro" && !libraryUnavailable,
  defaults: (config: { repro: ReproConfig }) => config.repro,
  async assist(before, report, options, model, context) {
    if (needsReading(before)) {
      const evidence = await reproAsRead(report, options, model, context);
      return evidence && { evidence };
    }
    const isWorthIt = needsProgram(before) && (before.status === "build-failed" || isBugReport(readDocument(report)));
    return isWorthIt ? writeRepro(report, before, options, model, context) : undefined;
  },
  ofModelCode: (evidence) => ({ evidence: doubted(evidence), wrote: "program" }),
};

export const reproFeature = {
  tools: [reproTool],
  tasks: [libraryTask],
  conditions: { "is-bug-report": (report) => isBugReport(readDocument(report)) },
  config: { repro: reproConfigSchema, library: libraryConfigSchema },
} satisfies Feature;
export { minimize } from "./experiments/minimize.js";
export { type ProvenTest, provenTest } from "./experiments/regression-test.js";
export { trySwitches } from "./experiments/switches.js";
export type { TestFramework, TestStyle } from "./experiments/test-source.js";
export { libraryStatePage } from "./library-state-page.js";
export type { LibraryState } from "./library-task.js";
export { libraryTask } from "./library-task.js";
export { basisElements } from "./seen-page.js";
export type { Story } from "./story.js";
export { storyOf } from "./story.js";
export { surveyThoroughly } from "./survey.js";
