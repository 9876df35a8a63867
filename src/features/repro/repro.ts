// The main job: a report in, evidence out.

import { PackageUnavailable } from "../../engine/build/packages.js";
import { Engine } from "../../engine/run/engine.js";
import { type Choice, inDebugBuild, type Reading } from "../../engine/workloads/choose.js";
import { findWorkload } from "../../engine/workloads/find.js";
import { isBenchmark } from "../../engine/workloads/repair/entry-point.js";
import { CompilerGaveUp } from "../../platform/compiler/compiler.js";
import { allItems } from "../../platform/compiler/edits.js";
import { listed, quote } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import { type ReproEvidence, withoutRuns } from "./evidence.js";
import { type Investigation, investigate } from "./investigate.js";
import type { ReproContext, ReproOptions } from "./options.js";

export async function repro(report: Report, options: ReproOptions, context: ReproContext): Promise<ReproEvidence> {
  const engine = new Engine(context.toolchain, context.signal);
  try {
    return await reproIn(engine, report, options, context);
  } catch (error) {
    if (error instanceof CompilerGaveUp || error instanceof PackageUnavailable)
      return withoutRuns("build-failed", error.message);
    throw error;
  } finally {
    await engine.close();
  }
}

async function reproIn(
  engine: Engine,
  report: Report,
  options: ReproOptions,
  context: ReproContext,
): Promise<ReproEvidence> {
  const found = await findWorkload(report, options, engine, context);
  if ("none" in found) return withoutRuns("no-repro", found.none);
  const { choice, reading, lineup } = found;
  const [{ document }, { progress }] = [reading, context];
  const evidence = await inEitherBuild({ choice, document, lineup, options, engine, progress });
  return { ...evidence, ...whyItStopped(evidence, choice, reading) };
}

/** Reporters get a Debug build unless they ask, and the optimiser drops unused code along with its failure. */
async function inEitherBuild(plan: Investigation): Promise<ReproEvidence> {
  const plain = await investigate(plan);
  if (plain.verdict !== "not-reproduced" || !plan.choice.report.draft.program.optimize) return plain;
  const debug = await investigate({ ...plan, choice: inDebugBuild(plan.choice) });
  return debug.runs.some(({ standing }) => standing === "bad") ? debug : plain;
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
