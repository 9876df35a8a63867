// SuperPMI's collect, replay and asmdiffs over a program, through the script of the checkout that a private build lies in.
import { existsSync } from "node:fs";
import path from "node:path";
import * as z from "zod";
import { guestSource } from "../../engine/build/helpers.js";
import { keepFiles, keptFileSchema } from "../../platform/cache/kept-files.js";
import { mountedFramework } from "../../platform/runtimes/host-command.js";
import { frameworkFolder, type Runtime } from "../../platform/runtimes/runtime.js";
import { MIB, type SandboxSpec } from "../../platform/sandbox/spec.js";
import { InputError } from "../../platform/support/errors.js";
import { clip } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import type { TaskContext } from "../tool.js";
import { withSubject } from "./choose-subject.js";
import { LOGS, observe } from "./observe.js";
import { baseEvidenceSchema, NothingToRun, notStarted, type Runnable, runtimeNameSchema } from "./subject.js";

const SCRIPTS = "src/coreclr/scripts";
const DRIVER = "/reprobot/superpmi.sh";
const TIME_MS = 30 * 60_000;
const modeSchema = z.enum(["collect", "replay", "asmdiffs"]);

export const superpmiOptionsSchema = z.strictObject({
  mode: modeSchema.optional().describe("collect, replay or asmdiffs (default: asmdiffs with --base, else replay)"),
  runtime: runtimeNameSchema.optional().describe("A Core_Root in a built checkout of dotnet/runtime"),
  base: runtimeNameSchema.optional().describe("For asmdiffs, the private build whose JIT is the baseline"),
});
export type SuperpmiOptions = z.infer<typeof superpmiOptionsSchema>;

export const superpmiEvidenceSchema = baseEvidenceSchema.extend({
  mode: modeSchema,
  runtime: z.string(),
  base: z.string().nullable(),
  /** The script's runs. The first is always `collect`, and the second is left out where that failed. */
  steps: z.array(z.object({ mode: modeSchema, exitCode: z.number(), output: z.string() })),
  files: z.array(keptFileSchema),
});
export type SuperpmiEvidence = z.infer<typeof superpmiEvidenceSchema>;

export async function superpmi(
  report: Report,
  options: SuperpmiOptions,
  context: TaskContext,
): Promise<SuperpmiEvidence> {
  const { mode = options.base ? "asmdiffs" : "replay" } = options;
  if (!options.runtime) throw new InputError("usage", "SuperPMI needs a private build.", "Name one with --runtime.");
  if ((mode === "asmdiffs") !== (options.base !== undefined))
    throw new InputError(
      "usage",
      "asmdiffs needs --base, and no other mode takes it.",
      "--base names the private build whose JIT is the baseline.",
    );
  const { catalogue } = context.toolchain;
  const [runtime] = await catalogue.resolve([options.runtime], context.progress);
  const [base] = await catalogue.resolve(options.base ? [options.base] : [], context.progress);
  const scripts = runtime?.build?.corerun ? scriptsAbove(runtime.build.folder) : undefined;
  if (!runtime || !scripts)
    throw new InputError(
      "no-superpmi",
      `${runtime?.version} is not a Core_Root in a checkout that has ${SCRIPTS}/superpmi.py.`,
    );
  if (base && !base.build)
    throw new InputError(
      "no-superpmi",
      "SuperPMI cannot compare with a release, whose JIT has another interface.",
      "Use `disasm`.",
    );

  const empty = { mode, runtime: runtime.version, base: base?.version ?? null, steps: [], files: [] };
  // Only a report's C# is run. Under a test runner, the runner's own methods would be collected too.
  return withSubject<SuperpmiEvidence>(
    report,
    { runtimes: [options.runtime] },
    { ...context, project: undefined },
    empty,
    async (subject) => {
      context.progress(`Running SuperPMI's ${mode} on ${runtime.version}`);
      const driven: Runnable = {
        ...subject,
        run: (on, watch) =>
          subject.run(on, {
            ...watch,
            runner: (spec, signal) => watch.runner(underScript(spec, mode, scripts, on, base), signal),
          }),
      };
      const { execution, files } = await observe(driven, runtime, { timeMs: TIME_MS, logBytes: 256 * MIB }, context);
      const steps = modeSchema.options.flatMap((step) => {
        const exitCode = Number(`${files.get(`${step}.status`)}`);
        files.delete(`${step}.status`);
        return Number.isInteger(exitCode)
          ? [{ mode: step, exitCode, output: lastLines(files.get(`${step}.log`)) }]
          : [];
      });
      if (steps.length === 0) notStarted(execution, runtime);
      if (steps.length < (mode === "collect" || steps[0]?.exitCode !== 0 ? 1 : 2))
        throw new NothingToRun(`The sandbox stopped SuperPMI (${execution.outcome}).`);
      return { ...empty, steps, files: await keepFiles(files, context) };
    },
  );
}

function underScript(spec: SandboxSpec, mode: string, scripts: string, runtime: Runtime, base?: Runtime): SandboxSpec {
  const baseline = base ? [{ source: frameworkFolder(base), target: "/base" }] : [];
  const flavor = runtime.build?.flavor ?? "Checked";
  return {
    ...spec,
    command: ["sh", DRIVER, mode, flavor, mountedFramework(runtime), LOGS, ...spec.command],
    mounts: [...(spec.mounts ?? []), { source: scripts, target: `/checkout/${SCRIPTS}` }, ...baseline],
    files: { ...spec.files, [DRIVER]: guestSource("superpmi.sh") },
  };
}

function scriptsAbove(folder: string): string | undefined {
  if (existsSync(path.join(folder, SCRIPTS, "superpmi.py"))) return path.join(folder, SCRIPTS);
  return folder === path.dirname(folder) ? undefined : scriptsAbove(path.dirname(folder));
}

function lastLines(log: Buffer | undefined): string {
  return clip(`${log?.subarray(-20_000) ?? ""}`.trimEnd().split("\n").slice(-40).join("\n"), 8000);
}
