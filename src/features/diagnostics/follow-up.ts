// The dump that triage takes by itself when a repro hangs or crashes.

import type { Context } from "../../engine/context.js";
import { Engine } from "../../engine/run/engine.js";
import { findOnReleases } from "../../engine/workloads/find.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { ExplainedError } from "../../platform/support/errors.js";
import type { Report } from "../../report/report.js";
import type { ReproEvidence, Run } from "../repro/index.js";
import { takeDump } from "./dump.js";
import type { DumpFindings } from "./dump-evidence.js";
import { runnableProgram } from "./program-subject.js";

// Nobody with a role asked for this dump, so it gets less room than a command's, and is not kept.
const DISK_BYTES = 256 * MIB;

/** The newest run that hung or crashed, and a bad one before any other. */
export function stuckRun({ runs }: ReproEvidence): Run | undefined {
  const stuck = runs.filter(({ outcome }) => outcome === "timeout" || outcome === "crash");
  return stuck.findLast(({ standing }) => standing === "bad") ?? stuck.at(-1);
}

/** Null where nothing hung or crashed, or where the run under watch ended otherwise. */
export async function dumpIfStuck(
  report: Report,
  repro: ReproEvidence,
  context: Context,
): Promise<DumpFindings | null> {
  const run = stuckRun(repro);
  if (!run || !repro.program) return null;
  const engine = new Engine(context);
  try {
    const found = await findOnReleases(report, { runtimes: [run.runtime] }, engine);
    if ("none" in found) return null;
    const { env = {}, optimized = true } = repro.environment ?? {};
    const workload = { ...found.choice.report.draft.workload, source: repro.program };
    context.progress(`Taking a dump on ${run.runtime}`);
    const subject = runnableProgram(workload, { env, optimize: optimized }, engine);
    const { findings } = await takeDump(subject, found.lineup.focus, { diskBytes: DISK_BYTES }, context);
    return findings.run?.outcome === run.outcome && findings.threads.length > 0 ? findings : null;
  } catch (error) {
    // The triage stands without it.
    if (!(error instanceof ExplainedError)) throw error;
    context.progress(`No dump was taken: ${error.message}`);
    return null;
  } finally {
    await engine.close();
  }
}
