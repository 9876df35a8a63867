// The main job: a report in, evidence out.
import { CompilerGaveUp } from "../dotnet/compiler.js";
import { PackageUnavailable } from "../dotnet/package-graph.js";
import { readVersions } from "../issue/claims/versions.js";
import { unixLines } from "../issue/decode.js";
import { readDocument } from "../issue/document.js";
import { isProposal } from "../issue/kind.js";
import { readProject } from "../issue/project.js";
import type { Report } from "../issue/report.js";
import { listed, quote } from "../support/text.js";
import { requestedPackages } from "./build/requested-packages.js";
import { Workshop } from "./build/workshop.js";
import { type Choice, choose, type Reading } from "./choose.js";
import { allItems } from "./edits.js";
import { type ReproEvidence, withoutRuns } from "./evidence.js";
import { investigate } from "./investigate.js";
import type { ReproContext, ReproOptions } from "./options.js";
import { readCodeBlocks, readGivenCode } from "./read/blocks.js";
import { candidatesOf } from "./read/candidates.js";
import { inlineCandidates } from "./read/inline.js";
import { whyNoCode } from "./read/no-code.js";
import { isBenchmark } from "./repair/entry-point.js";
import { lineUp } from "./runtimes.js";

export async function repro(report: Report, options: ReproOptions, context: ReproContext): Promise<ReproEvidence> {
  const workshop = new Workshop(context.toolchain, context.signal);
  try {
    return await reproIn(workshop, report, options, context);
  } catch (error) {
    if (error instanceof CompilerGaveUp || error instanceof PackageUnavailable)
      return withoutRuns("build-failed", error.message);
    throw error;
  } finally {
    await workshop.close();
  }
}

async function reproIn(
  workshop: Workshop,
  report: Report,
  options: ReproOptions,
  context: ReproContext,
): Promise<ReproEvidence> {
  const { toolchain, allowedPackages, progress } = context;
  const document = readDocument(report);
  const versions = readVersions(document);
  // A wrong runtime is the caller's mistake whether or not there is code.
  const named = options.runtimes && (await lineUp(options.runtimes, versions, context));

  const blocks = await readCodeBlocks(toolchain.compiler, document);
  const given = report.code === undefined ? undefined : await readGivenCode(toolchain.compiler, unixLines(report.code));
  if (given?.outline.items.length === 0) return withoutRuns("no-repro", "The code is empty.");
  const candidates = given ? [{ snippets: [given] }] : candidatesOf(blocks);
  // Beside a block, inline code only points at parts of it.
  if (candidates.length === 0 && !isProposal(document))
    candidates.push(...(await inlineCandidates(toolchain.compiler, document)));
  if (candidates.length === 0) return withoutRuns("no-repro", whyNoCode(document, blocks));

  const project = readProject(document, report.code);
  const packages = await requestedPackages(toolchain, project, allowedPackages);
  const reading = {
    document,
    candidates,
    sourceBlocks: new Set(blocks.map(({ block }) => block)),
    project,
    packages,
    versions,
  };
  const lineup = named ?? (await lineUp(undefined, versions, context));
  const choice = await choose(reading, lineup, workshop, allowedPackages);
  if (choice.candidate.inline && choice.report.draft.errors.length > 0)
    return withoutRuns("no-repro", whyNoCode(document, blocks));
  const evidence = await investigate({ choice, document, lineup, options, workshop, progress });
  return { ...evidence, ...whyItStopped(evidence, choice, reading) };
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
