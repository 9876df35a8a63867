import { checkOptions, runTool } from "../../features/tool.js";
import { ModelFailed } from "../../platform/model/model.js";
import type { Report } from "../../report/report.js";
import { type Flag, flagsOf } from "../flags.js";
import { CONDITIONS, type ToolContext, toolNamed } from "../registry.js";
import { type Results, type StepResult, withAssistance } from "../results.js";
import type { Step } from "./workflow.js";

export async function runSteps(steps: Step[], report: Report, context: ToolContext): Promise<Results> {
  const results: Results = [];
  for (const step of steps)
    if (!step.when || CONDITIONS[step.when]?.(report)) results.push(await runStep(step, report, context));
  return results;
}

export async function runStep(
  { tool: name, with: options }: Step,
  report: Report,
  context: ToolContext,
): Promise<StepResult> {
  const tool = toolNamed(name);
  const result = { tool: name, evidence: await runTool(tool, report, options, context) };
  const { model } = context;
  // If a build is still missing, the model waits until the job runs again with it.
  if (!model || tool.awaitsBuilds?.(result.evidence)) return result;
  try {
    const added = await tool.assist?.(result.evidence, report, options, model, context);
    return added ? withAssistance(result, added, model.name) : result;
  } catch (error) {
    // If the model fails, the rules' answer stands.
    if (!(error instanceof ModelFailed)) throw error;
    return { ...result, model: { name: model.name, problem: error.message } };
  }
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

/** The flags that a comment may give: those of the steps' tools, except the ones that the steps already set. */
export function openFlags(steps: Step[]): Flag[] {
  const flags = steps.flatMap((step) =>
    flagsOf(toolNamed(step.tool)).filter(({ option, local }) => !local && !(option in step.with)),
  );
  return [...new Map(flags.map((flag) => [flag.name, flag])).values()];
}
