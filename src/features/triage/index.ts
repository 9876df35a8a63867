import * as z from "zod";
import type { Element, Page } from "../../platform/page/page.js";
import { type DumpFindings, findingsSchema } from "../diagnostics/dump-evidence.js";
import { dumpFinding, dumpFolds } from "../diagnostics/dump-page.js";
import { dumpIfStuck, stuckRun } from "../diagnostics/follow-up.js";
import { type ReproEvidence, reproEvidenceSchema } from "../repro/evidence.js";
import { reproTool } from "../repro/index.js";
import { runTool, type Task, type Tool, type ToolContext } from "../tool.js";
import { triageEvidenceSchema } from "./evidence.js";
import { isWorthSaying, triagePage } from "./page.js";
import { type TriageOptions, triage, triageOptionsSchema } from "./triage.js";

const outputSchema = triageEvidenceSchema.extend({ dump: findingsSchema.nullish() });
type Output = z.infer<typeof outputSchema>;

export const stuckTask: Task<{ repro: ReproEvidence }, DumpFindings | null> = {
  name: "dump-if-stuck",
  input: z.object({ repro: reproEvidenceSchema }),
  output: findingsSchema.nullable(),
  run: (report, { repro }, context) => dumpIfStuck(report, repro, context),
};

export function dispatchingRepros(context: ToolContext): ToolContext {
  return {
    ...context,
    repro: (report, options, { progress }) => runTool(reproTool, report, options, { ...context, progress }),
  };
}

export const triageTool: Tool<TriageOptions, Output> = {
  name: "triage",
  description: "Find an issue's type, area and duplicates, run its repro, and recommend what to do",
  input: triageOptionsSchema,
  output: outputSchema,
  learns: true,
  async run(report, options, context) {
    const evidence = await triage(report, options, dispatchingRepros(context));
    const { repro } = evidence;
    return {
      ...evidence,
      dump: repro && stuckRun(repro) ? await runTool(stuckTask, report, { repro }, context) : null,
    };
  },
  page: pageWithDump,
  isNews: isWorthSaying,
};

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
