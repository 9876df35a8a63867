import type * as z from "zod";
import type { Element, Page } from "../../platform/page/page.js";
import { dumpFinding, dumpFolds, findingsSchema, stuckRun, stuckTask } from "../diagnostics/index.js";
import { needsProgram, needsReading, reproAsRead, storyOf, writeRepro } from "../repro/index.js";
import { type Feature, runTool, type Tool } from "../tool.js";
import { triageActions } from "./actions.js";
import { type TriageConfig, triageConfigSchema } from "./config.js";
import { triageEvidenceSchema } from "./evidence.js";
import type { TriageContext } from "./knowledge.js";
import { isWorthSaying, triagePage } from "./page.js";
import { type TriageOptions, triage, triageOptionsSchema } from "./triage.js";

export { loadApiIndex } from "./api-index.js";

export { digestPage } from "./digest-page.js";
export type { Models, PastIssue } from "./history.js";
export { History } from "./history.js";
export type { Knowledge, TriageContext } from "./knowledge.js";
export { areaScheme } from "./learn/area-names.js";
export { OWNERS_PATH, readOwners } from "./owners.js";
export type { TriageRecord } from "./record.js";
export { triageRecordSchema } from "./record.js";
export { describeMatch, findSimilar } from "./search/duplicates.js";
export { Embeddings } from "./search/embeddings.js";
export { gistOf } from "./search/terms.js";
export { fixedByNow, sweep } from "./sweep.js";
export { sweepHtml } from "./sweep-html.js";

const outputSchema = triageEvidenceSchema.extend({ dump: findingsSchema.nullish() });
type Output = z.infer<typeof outputSchema>;

export const triageTool: Tool<TriageOptions, Output, TriageContext> = {
  name: "triage",
  description: "Find an issue's type, area and duplicates, run its repro, and recommend what to do",
  input: triageOptionsSchema,
  output: outputSchema,
  learns: true,
  readsLibrary: true,
  awaitsBuilds: ({ repro }) => repro?.pendingBuilds === true,
  async run(report, options, context) {
    const evidence = await triage(report, options, context);
    const { repro } = evidence;
    return {
      ...evidence,
      dump:
        repro && stuckRun(repro)
          ? await runTool(stuckTask, report, { repro, package: options.package, ref: options.ref }, context)
          : null,
    };
  },
  page: pageWithDump,
  isNews: isWorthSaying,
  defaults: ({ repro, triage }: { repro: object; triage: TriageConfig }) => ({ ...repro, threshold: triage.threshold }),
  actions: triageActions,
  next({ repro }, { explain }: { explain: { automatic: boolean; maxMinutes: number } }) {
    const story =
      repro?.verdict === "reproduced" && repro.packageComparison?.subject?.tags ? storyOf(repro) : undefined;
    const broke = story && (story.regression ?? (story.failsOn && story.runs.at(-1)?.standing === "good"));
    return explain.automatic && broke
      ? { tool: "explain", with: { maxMinutes: explain.maxMinutes, regressionOnly: true } }
      : undefined;
  },
  // The recommendation stays that of the rules: no issue is to be closed over a model's program.
  async assist({ type, repro }, report, { runtimes, package: ids }, model, context) {
    if (type === "bug" && repro && needsReading(repro)) {
      const read = await reproAsRead(report, { runtimes, package: ids }, model, context);
      return read && { repro: read };
    }
    if (type !== "bug" || !repro || !needsProgram(repro)) return undefined;
    const written = await writeRepro(report, repro, { runtimes, package: ids }, model, context);
    return { wrote: written.wrote, repro: written.evidence };
  },
  refusesModelCode: true,
};

export const triageFeature = { tools: [triageTool], config: { triage: triageConfigSchema } } satisfies Feature;

/** The dump's finding stands between the runs and the advice, which is the page's last finding. */
function pageWithDump(evidence: Output): Page {
  const page = triagePage(evidence);
  if (!evidence.dump) return page;
  // A program that was not said to hang may be meant to run on, so its dump is only for those who look.
  if (evidence.repro?.verdict !== "reproduced" && evidence.dump.run?.outcome === "timeout" && !evidence.dump.deadlock) {
    const where: Element = { kind: "fold", title: "Where it was at the time limit", body: dumpFinding(evidence.dump) };
    return [...page, where, ...dumpFolds(evidence.dump)];
  }
  const advice = Math.max(
    0,
    page.findLastIndex(({ kind }) => kind === "finding"),
  );
  return [...page.slice(0, advice), ...dumpFinding(evidence.dump), ...page.slice(advice), ...dumpFolds(evidence.dump)];
}
