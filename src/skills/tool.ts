// A tool is declared once. Workflows, comment commands, CLI flags and help all derive from the declaration.
import type * as z from "zod";
import type { Project } from "../checkout/project.js";
import type { Report } from "../issue/report.js";
import type { Page } from "../render/page.js";
import { InputError } from "../support/errors.js";
import type { Settings } from "../support/settings.js";
import { kebabCase } from "../support/text.js";
import type { TriageContext } from "../triage/triage.js";

export interface ToolContext extends TriageContext {
  settings: Settings;
  /** The bot's is the repository that it was asked in. The CLI's is `--repo`. */
  project?: Project;
  /** Where a tool runs when that is not this process. */
  dispatch?: (tool: Tool, report: Report, options: unknown, context: ToolContext) => Promise<unknown>;
}

export interface Tool<Input = unknown, Output = unknown> {
  name: string;
  description: string;
  input: z.ZodObject & z.ZodType<Input>;
  output: z.ZodType<Output>;
  /** It draws on a repository's history, which the CLI takes from `--history`. */
  learns?: boolean;
  /** It can work on a git repository. With `--repo`, the CLI needs no input. */
  usesProject?: boolean;
  /** It may take minutes, so its comment shows its progress. */
  lengthy?: boolean;
  run(report: Report, options: Input, context: ToolContext): Promise<Output>;
  page(evidence: Output): Page;
  /** Whether the result deserves a comment that nobody asked for. */
  isNews(evidence: Output): boolean;
}

export function checkOptions(tool: Tool, options: unknown): unknown {
  const parsed = tool.input.safeParse(options);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) =>
    path.length > 0 ? `--${kebabCase(String(path[0]))}: ${message}.` : `${message}.`,
  );
  throw new InputError("bad-option", problems.join(" "));
}

/** The one way to run a tool: it checks the options, and sends the work where it belongs. */
export function runTool(tool: Tool, report: Report, options: unknown, context: ToolContext): Promise<unknown> {
  const checked = checkOptions(tool, options);
  return context.dispatch ? context.dispatch(tool, report, checked, context) : tool.run(report, checked, context);
}
