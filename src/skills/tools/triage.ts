import type * as z from "zod";
import { findingsSchema } from "../../diagnostics/dump-evidence.js";
import { dumpIfStuck } from "../../diagnostics/follow-up.js";
import { dumpFinding, dumpFolds } from "../../render/dump-page.js";
import type { Page } from "../../render/page.js";
import { isWorthSaying, triagePage } from "../../render/triage-page.js";
import { triageEvidenceSchema } from "../../triage/evidence.js";
import { type TriageOptions, triage, triageOptionsSchema } from "../../triage/triage.js";
import type { Tool } from "../tool.js";

const outputSchema = triageEvidenceSchema.extend({ dump: findingsSchema.nullish() });
type Output = z.infer<typeof outputSchema>;

export const triageTool: Tool<TriageOptions, Output> = {
  name: "triage",
  description: "Find an issue's type, area and duplicates, run its repro, and recommend what to do",
  input: triageOptionsSchema,
  output: outputSchema,
  learns: true,
  async run(report, options, context) {
    const evidence = await triage(report, options, context);
    return { ...evidence, dump: await dumpIfStuck(report, evidence.repro, context) };
  },
  page: pageWithDump,
  isNews: isWorthSaying,
};

/** The dump's finding stands between the runs and the advice, which is the page's last finding. */
function pageWithDump(evidence: Output): Page {
  const page = triagePage(evidence);
  if (!evidence.dump) return page;
  const advice = Math.max(
    0,
    page.findLastIndex(({ kind }) => kind === "finding"),
  );
  return [...page.slice(0, advice), ...dumpFinding(evidence.dump), ...page.slice(advice), ...dumpFolds(evidence.dump)];
}
