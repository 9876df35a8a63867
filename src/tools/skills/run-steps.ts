import { checkOptions, runTool, type ToolContext } from "../../features/tool.js";
import type { Report } from "../../report/report.js";
import { type Flag, flagsOf } from "../flags.js";
import { CONDITIONS, toolNamed } from "../registry.js";
import type { Results, StepResult } from "../results.js";
import type { Step } from "./workflow.js";

export async function runSteps(steps: Step[], report: Report, context: ToolContext): Promise<Results> {
  const results: Results = [];
  for (const step of steps)
    if (!step.when || CONDITIONS[step.when]?.(report)) results.push(await runStep(step, report, context));
  return results;
}

export async function runStep(
  { tool, with: options }: Step,
  report: Report,
  context: ToolContext,
): Promise<StepResult> {
  const result = { tool, evidence: await runTool(toolNamed(tool), report, options, context) };
  const { model } = context;
  return model ? (await import("../assist.js")).assist(result, { report, options, model, context }) : result;
}

/** Options that a person gave win over the workflow's, and those over a repository's defaults for the tool. */
export function withOptions(
  steps: Step[],
  defaults: Record<string, object>,
  given: Record<string, unknown> = {},
): Step[] {
  return steps.map((step) => {
    const tool = toolNamed(step.tool);
    const own = Object.entries(given).filter(([name]) => name in tool.input.shape);
    const options = { ...defaults[step.tool], ...step.with, ...Object.fromEntries(own) };
    checkOptions(tool, options);
    return { ...step, with: options };
  });
}

/** The flags that a comment may give: those of the steps' tools, less what the steps already set. */
export function openFlags(steps: Step[]): Flag[] {
  const flags = steps.flatMap((step) =>
    flagsOf(toolNamed(step.tool)).filter(({ option, local }) => !local && !(option in step.with)),
  );
  return [...new Map(flags.map((flag) => [flag.name, flag])).values()];
}
