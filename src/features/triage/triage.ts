// Triage: safety, type, area, repository, duplicates, the repro, and a recommendation.
import * as z from "zod";
import { defaultBranchOf } from "../../engine/build/default-branch.js";
import { quote } from "../../platform/support/text.js";
import { blocksOf, readDocument } from "../../report/document.js";
import { isBugReport } from "../../report/kind.js";
import type { Report } from "../../report/report.js";
import { scan } from "../../report/safety.js";
import { reproOptionsSchema, reproTask, storyOf } from "../repro/index.js";
import { runTool } from "../tool.js";
import { DEFAULT_THRESHOLD } from "./config.js";
import type { IssueType, TriageEvidence } from "./evidence.js";
import { textHashOf } from "./history.js";
import type { TriageContext } from "./knowledge.js";
import { recordOf } from "./record.js";
import { assess } from "./rules/assess.js";
import { belongsIn, isSpam } from "./rules/off-topic.js";
import { precedents } from "./rules/precedents.js";
import { recommend } from "./rules/recommend.js";
import { describeMatch, findSimilar } from "./search/duplicates.js";
import { failingAlike } from "./search/same-failure.js";
import { searchTerms } from "./search/terms.js";
import { isCopy } from "./search/twins.js";

export const triageOptionsSchema = reproOptionsSchema
  .pick({
    runtimes: true,
    package: true,
    ref: true,
    minimize: true,
    links: true,
    reuse: true,
    expected: true,
    actual: true,
  })
  .extend({
    run: z.boolean().default(true).describe("Do not run the report's code"),
    /** The least score at which an area is sure enough to set. */
    threshold: z.number().min(0).max(1).default(DEFAULT_THRESHOLD),
  });
export type TriageOptions = z.infer<typeof triageOptionsSchema>;

const NEXT_SKILL: Partial<Record<IssueType, { skill: string; does: string }>> = {
  "api-suggestion": { skill: "api-proposal", does: "`propose` command checks its signatures" },
  performance: { skill: "performance-investigation", does: "`perf` command can measure it" },
};

export async function triage(
  report: Report,
  { run, threshold, minimize, expected, actual, links, ...reproOptions }: TriageOptions,
  context: TriageContext,
): Promise<TriageEvidence> {
  const document = readDocument(report);
  const knowledge = await context.knowledge();
  const models = await knowledge.models();
  const pullRequest = report.paths !== undefined;
  const safety = pullRequest ? [] : scan(report, [report.code ?? "", ...(report.comments ?? [])].join("\n"));
  const secret = safety.some(({ kind }) => kind === "vulnerability");
  const spam = !pullRequest && isSpam(report);
  const analysed = !secret && !spam && !pullRequest;

  // An issue whose wording shows no type may still hold a bug in its code and its comments.
  const mayBeBug = analysed && !models.type.hasSign(report) && blocksOf(document).length > 0;
  const guess = mayBeBug && isBugReport(document) ? "bug" : models.type.predict(report);
  const worthRunning =
    report.code !== undefined ||
    report.attachment !== undefined ||
    mayBeBug ||
    guess === "bug" ||
    guess === "question" ||
    isBugReport(document);
  const runs = run && analysed && worthRunning && !safety.some(({ kind }) => kind === "hostile-code");
  const result = runs
    ? await runTool(reproTask, report, { ...reproOptions, minimize, expected, actual, links }, context)
    : null;

  // The list of other repositories is dotnet/runtime's, and a failure inside the framework is at home there.
  const mayRedirect =
    analysed &&
    (knowledge.repository
      ? knowledge.repository === "dotnet/runtime"
      : !reproOptions.package && !(await defaultBranchOf(context))) &&
    !result?.frames[0]?.startsWith("System.");
  const elsewhere = (mayRedirect && belongsIn(report)) || null;
  const type: IssueType = spam
    ? "spam"
    : elsewhere
      ? "wrong-repository"
      : result && (result.regression || storyOf(result).regression || (mayBeBug && result.verdict === "reproduced"))
        ? "bug"
        : guess;

  const query = { ...report, terms: searchTerms(report) };
  const areas = spam ? [] : models.area.predict(report, knowledge.history.neighbours(query));
  const matches = analysed ? await findSimilar(query, knowledge, context.progress, context.signal) : [];
  const alike = await failingAlike(result, matches, knowledge, reproOptions, context);
  const similar = matches
    .map((match) => describeMatch(match, report, knowledge, alike.includes(match.entry.number)))
    .sort((a, b) => Number(b.sameFailure) - Number(a.sameFailure));
  const duplicateOf = similar.find(({ relation }) => relation === "duplicate")?.number ?? null;

  const { ratio, commonPath, notes, ...assessment } = assess(type, document, report.body, result);
  notes.push(...precedents(type, result, similar, knowledge.history));
  const next = assessment.wish ? undefined : NEXT_SKILL[type];
  if (next && knowledge.skills.includes(next.skill)) notes.push(`The ${next.does} (skill ${quote(next.skill)}).`);
  const facts = { type, belongsIn: elsewhere, similar, duplicateOf, safety, repro: result, notes, ...assessment };
  const evidence: TriageEvidence = {
    ...facts,
    ...recommend({
      ...facts,
      isCopy: isCopy(report, duplicateOf === null ? undefined : knowledge.history.textOf(duplicateOf)),
      ratio,
      commonPath,
      title: report.title,
    }),
    areas: areas.map((area) => ({ ...area, score: Math.round(area.score * 1000) / 1000 })),
    apply: areas[0] && areas[0].score >= threshold && !secret && !elsewhere ? areas[0].label : null,
    currentArea: report.labels?.find(knowledge.history.isArea) ?? null,
    pullRequest,
  };
  // What a command's own block does says nothing about the issue, and a look without a run must not erase a run.
  if (report.number !== undefined && report.code === undefined && run && !pullRequest) {
    knowledge.findings.set(report.number, recordOf(evidence, textHashOf(report)));
  }
  return evidence;
}
