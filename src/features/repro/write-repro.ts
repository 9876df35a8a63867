// Writes a repro from prose, or repairs one that the rules could not.
import * as z from "zod";
import { action, converse } from "../../platform/model/converse.js";
import { type Model, ModelFailed } from "../../platform/model/model.js";
import { MAX_BODY_LENGTH, type Report } from "../../report/report.js";
import { reportForModel } from "../material.js";
import { runTool, type TaskContext } from "../tool.js";
import type { ReproEvidence } from "./evidence.js";
import { reproTask } from "./task.js";
import { doubted } from "./written-program.js";

const INSTRUCTIONS = `Write the smallest C# console program that does what the report describes, and run it with try_program.
If the report's own code is given, change only what it takes to build and run.
Let .NET show the failure: do not throw, catch or print the reported result yourself, and do not look at the runtime's version.
There is no network and no input. Finish once a program has run, or when the report says too little.`;

export function needsProgram({ status, libraryUnavailable }: ReproEvidence): boolean {
  return !libraryUnavailable && (status === "no-repro" || status === "build-failed");
}

export async function writeRepro(
  report: Report,
  before: ReproEvidence,
  options: object,
  model: Model,
  context: TaskContext,
): Promise<{ evidence: ReproEvidence; wrote: "program" | "repair" }> {
  let ran: ReproEvidence | undefined;
  const tryProgram = action(
    "try_program",
    "Build a whole C# program, run it on each .NET release, and hold the runs against the report",
    z.strictObject({ code: z.string().min(1).max(MAX_BODY_LENGTH) }),
    async ({ code }, signal) => {
      const tried = await runTool(reproTask, { ...report, code }, options, { ...context, signal });
      const evidence = doubted(tried);
      if (evidence.status === "ran" && (evidence.verdict === "reproduced" || ran?.verdict !== "reproduced"))
        ran = evidence;
      return digest(evidence);
    },
  );
  await converse(model, {
    instructions: INSTRUCTIONS,
    prompt: `${reportForModel(report)}\n\nWhat the rules made of it:\n${digest(before)}`,
    actions: [tryProgram],
    answer: z.object({}),
    fromText: () => ({}),
    signal: context.signal,
  });
  if (!ran) throw new ModelFailed("it wrote no program that runs");
  return { evidence: ran, wrote: before.status === "build-failed" ? "repair" : "program" };
}

function digest({ status, verdict, reason, program, runs }: ReproEvidence): string {
  const distinct = runs.filter(({ group }, index) => group !== runs[index + 1]?.group);
  const shown = distinct.map(({ runtime, outcome, output, exception, diagnostics }) => ({
    ...{ runtime, outcome, output: output.slice(0, 1000), diagnostics: diagnostics.slice(0, 10) },
    exception: exception && `${exception.type}: ${exception.message}`,
  }));
  return JSON.stringify({ status, verdict, reason, runs: shown, program });
}
