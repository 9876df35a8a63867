import * as z from "zod";
import type { Report } from "../issue/report.js";
import type { Page } from "../render/page.js";
import { type Flag, flagsOf } from "./flags.js";
import { CONDITIONS, toolNamed } from "./registry.js";
import { checkOptions, runTool, type ToolContext } from "./tool.js";
import type { Step } from "./workflow.js";

export const resultsSchema = z.array(z.object({ tool: z.string(), evidence: z.unknown() }));
export type Results = z.infer<typeof resultsSchema>;

export async function runSteps(steps: Step[], report: Report, context: ToolContext): Promise<Results> {
  const results: Results = [];
  for (const step of steps) {
    if (step.when && !CONDITIONS[step.when]?.(report)) continue;
    const tool = toolNamed(step.tool);
    results.push({ tool: tool.name, evidence: await runTool(tool, report, step.with, context) });
  }
  return results;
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

export function pageOf(results: Results): Page {
  return results.flatMap(({ tool, evidence }) => toolNamed(tool).page(toolNamed(tool).output.parse(evidence)));
}

/** The results that deserve a comment that nobody asked for. */
export function newsOf(results: Results): Results {
  return results.filter(({ tool, evidence }) => toolNamed(tool).isNews(toolNamed(tool).output.parse(evidence)));
}
