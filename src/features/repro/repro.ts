// The main job: a report in, evidence out.
import { defaultBranchOf } from "../../engine/build/default-branch.js";
import type { Context } from "../../engine/context.js";
import { undefinedNames } from "../../engine/judge/verdict.js";
import { isUnbuildable, withEngine } from "../../engine/run/engine.js";
import { declaredAmong } from "../../engine/targets/declared-names.js";
import type { SubjectPackage } from "../../engine/targets/package-versions.js";
import type { Choice } from "../../engine/workloads/choose.js";
import { fetchLinked } from "../../engine/workloads/linked.js";
import { prepareReport } from "../../engine/workloads/prepare.js";
import type { Reading } from "../../engine/workloads/reading.js";
import { isBenchmark } from "../../engine/workloads/repair/entry-point.js";
import { allItems } from "../../platform/compiler/edits.js";
import { InputError } from "../../platform/support/errors.js";
import { issueRef, listed, quote } from "../../platform/support/text.js";
import { readDocument } from "../../report/document.js";
import { linkedSources } from "../../report/links.js";
import type { Report } from "../../report/report.js";
import { corrected, withAttachment } from "../../report/report.js";
import { buildFacts } from "./branch.js";
import { type ReproEvidence, withoutRuns } from "./evidence.js";
import { investigate } from "./investigate.js";
import type { ReproOptions } from "./options.js";

const MAX_NAMES = 12;

/** On a pull request whose description has no repro, that of an issue which it closes is run. */
export async function repro(report: Report, options: ReproOptions, context: Context): Promise<ReproEvidence> {
  let evidence = await reproOne(report, options, context);
  if (
    options.links &&
    evidence.status !== "ran" &&
    evidence.verdict !== "reproduced" &&
    !report.attachment &&
    report.code === undefined
  )
    evidence = await reproLinked(report, evidence, options, context);
  for (const issue of report.closes ?? []) {
    if (evidence.status === "ran") break;
    const other = await reproOne({ ...issue, number: report.number }, options, context);
    if (other.program !== null)
      evidence = { ...other, notes: [`The repro is that of ${issueRef(issue.number)}.`, ...other.notes] };
  }
  const leavesPullOut = report.paths && evidence.status === "ran" && !evidence.branch && !evidence.pendingBuilds;
  return leavesPullOut ? { ...evidence, withoutPull: true } : evidence;
}

/** The first link whose program runs, or else what went wrong with the first. */
async function reproLinked(
  report: Report,
  before: ReproEvidence,
  options: ReproOptions,
  context: Context,
): Promise<ReproEvidence> {
  let first: ReproEvidence | undefined;
  for (const source of linkedSources(readDocument(report), context.settings.github)) {
    const evidence = await fetchLinked(source, context)
      .then(({ files, origin }) => reproOne(withAttachment(report, files, origin), options, context))
      .catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        return withoutRuns("refused", error.message);
      });
    if (evidence.status === "ran") return evidence;
    first ??= evidence;
  }
  return first && before.status === "no-repro" ? { ...first, linked: true, canOpen: false } : before;
}

function reproOne(report: Report, options: ReproOptions, context: Context): Promise<ReproEvidence> {
  return withEngine(context, async (engine) => {
    if (options.ref !== undefined && !context.project) throw new InputError("usage", "`--ref` needs `--repo`.");
    const found = await prepareReport(
      { ...report, corrections: corrected(report.corrections, options) },
      options,
      engine,
    );
    if ("none" in found && found.unavailable) return withoutLibrary(found.subject);
    if ("none" in found)
      return {
        ...withoutRuns("no-repro", found.none),
        ...(found.linked && { linked: true, canOpen: found.canOpen }),
        ...(await buildFacts(found.subject)),
      };
    const evidence = await investigate({ ...found, options, engine });
    const stopped = whyItStopped(evidence, found.choice, found.reading);
    return {
      ...evidence,
      ...stopped,
      ...(await withoutOwnNames(stopped.undefinedNames, context)),
      ...(await buildFacts(found.subject)),
    };
  }).catch((error: unknown) => {
    if (isUnbuildable(error)) return withoutRuns("build-failed", error.message);
    throw error;
  });
}

async function withoutLibrary(subject?: SubjectPackage): Promise<ReproEvidence> {
  const facts = await buildFacts(subject);
  const why = facts.pendingBuilds ? "it is not built yet" : "no version of it could be fetched or built";
  return {
    ...withoutRuns("build-failed", `The code uses ${quote(subject?.id ?? "")}, and ${why}.`),
    ...facts,
    libraryUnavailable: true,
  };
}

/** A reporter is never asked for what the repository declares, such as a helper of its tests. */
async function withoutOwnNames(names: string[] = [], context: Context): Promise<Partial<ReproEvidence>> {
  const branch = names.length > 0 ? await defaultBranchOf(context) : undefined;
  const own = branch ? await declaredAmong(names.slice(0, MAX_NAMES), branch, context) : [];
  if (own.length === 0) return {};
  return {
    reason: `The code uses ${listed(own.slice(0, 4).map((name) => quote(name)))}, which the repository declares and the packages that were tried do not offer.`,
    undefinedNames: names.slice(0, MAX_NAMES).filter((name) => !own.includes(name)),
  };
}

/** A more exact account, for a program that did not get to run. */
function whyItStopped(evidence: ReproEvidence, { report }: Choice, { packages }: Reading): Partial<ReproEvidence> {
  if (evidence.verdict === "reproduced") return {};
  const names = (ids: string[]): string => listed(ids.slice(0, 5).map((id) => quote(id)));
  if (evidence.status === "build-failed" && packages.refused.length > 0) {
    return {
      status: "refused",
      reason: `It does not build without ${names(packages.refused)}, which the operator's allow list does not hold.`,
    };
  }
  if (evidence.status === "build-failed" && packages.missing.length > 0) {
    return { reason: `It does not build without ${names(packages.missing)}, which the feed does not have.` };
  }
  if (evidence.status === "build-failed") return { undefinedNames: undefinedNames(report.draft) };
  if (
    evidence.status === "ran" &&
    evidence.verdict === "inconclusive" &&
    allItems(report.draft.outline.items).some(isBenchmark)
  ) {
    return { reason: "The code is a benchmark. It was run once, and its speed was not measured." };
  }
  if (evidence.status !== "ran" || !evidence.buildOnly) return {};
  const reason = "The code builds, but it only declares things: nothing calls it.";
  // What a generator says about declarations is a result, even where it is not the reported one.
  const diagnosed = evidence.runs.some(({ diagnostics }) => diagnostics.some(({ id }) => id.startsWith("SYSLIB")));
  return { status: "no-repro", reason, changes: [], runs: diagnosed ? evidence.runs : [], packageComparison: null };
}
