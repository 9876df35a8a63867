// The dump that triage takes by itself when a repro hangs or crashes.
import type { z } from "zod";
import type { Context } from "../../engine/context.js";
import { onRuntime } from "../../engine/model.js";
import { Engine } from "../../engine/run/engine.js";
import { onHead, onVersion } from "../../engine/targets/package-versions.js";
import { prepareReport } from "../../engine/workloads/prepare.js";
import { MIB } from "../../platform/sandbox/spec.js";
import { ExplainedError } from "../../platform/support/errors.js";
import type { Report } from "../../report/report.js";
import type { ReproEvidence, Story } from "../repro/index.js";
import { reproEvidenceSchema, reproOptionsSchema, storyOf } from "../repro/index.js";
import { takeDump } from "./dump.js";
import type { DumpFindings } from "./dump-evidence.js";
import { runnableProgram } from "./program-subject.js";

// Nobody with a role asked for this dump, so it gets less room than a command's, and is not kept.
const DISK_BYTES = 256 * MIB;

export const stuckOptionsSchema = reproOptionsSchema
  .pick({ package: true, ref: true })
  .extend({ repro: reproEvidenceSchema });
export type StuckOptions = z.infer<typeof stuckOptionsSchema>;

/** The newest run that hung or crashed. One that shows the reported bug is preferred. */
export function stuckRun(repro: ReproEvidence): Story["runs"][number] | undefined {
  const { branch } = repro;
  const runs = [...storyOf(repro).runs, ...(branch ? [{ ...branch, version: branch.ref }] : [])];
  const stuck = runs.filter(({ outcome }) => outcome === "timeout" || outcome === "crash");
  return stuck.findLast(({ standing }) => standing === "bad") ?? stuck.at(-1);
}

/** Null if nothing hung or crashed, or if the repeated run ended in another way. */
export async function dumpIfStuck(
  report: Report,
  { repro, ...options }: StuckOptions,
  context: Context,
): Promise<DumpFindings | null> {
  const run = stuckRun(repro);
  if (!run || !repro.program) return null;
  const engine = new Engine(context);
  try {
    const found = await prepareReport(report, { ...options, runtimes: [run.runtime] }, engine);
    if ("none" in found) return null;
    const {
      subject: library,
      lineup: { focus },
    } = found;
    const target = !library
      ? onRuntime(focus)
      : await ("commit" in run ? onHead(library, focus) : onVersion(library, run.version, focus));
    if ("failure" in target) return null;
    const { env = {}, optimized = true } = repro.environment ?? {};
    const workload = { ...found.choice.report.draft.workload, source: repro.program };
    context.progress(`Taking a dump on ${run.runtime}`);
    const subject = runnableProgram(
      workload,
      { settings: { env, optimize: optimized }, library: target.library },
      engine,
    );
    const { findings } = await takeDump(subject, focus, { diskBytes: DISK_BYTES }, context);
    return findings.run?.outcome === run.outcome && findings.threads.length > 0 ? findings : null;
  } catch (error) {
    // Triage is still useful without the dump, so a known error only skips it.
    if (!(error instanceof ExplainedError)) throw error;
    context.progress(`No dump was taken: ${error.message}`);
    return null;
  } finally {
    await engine.close();
  }
}
