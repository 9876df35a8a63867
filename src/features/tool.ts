// A tool is declared once. Workflows, comment commands, CLI flags and help all derive from the declaration.
import type * as z from "zod";
import type { Model } from "../platform/model/model.js";
import type { Page } from "../platform/page/page.js";
import { InputError } from "../platform/support/errors.js";
import { kebabCase } from "../platform/support/text.js";
import type { Report } from "../report/report.js";
import type { DiagnosticContext } from "./diagnostics/subject.js";
import type { TriageContext } from "./triage/triage.js";

export interface ToolContext extends TriageContext, DiagnosticContext {
  /** Where one is set and the job may use it. */
  model?: Model;
  /** Where a task runs when that is not this process. */
  dispatch?: (task: Task, report: Report, options: unknown, context: ToolContext) => Promise<unknown>;
}

/** Work that can be sent to a runner: plain values in, and plain values out. */
export interface Task<Input = unknown, Output = unknown> {
  name: string;
  input: z.ZodObject & z.ZodType<Input>;
  output: z.ZodType<Output>;
  /** It draws on a repository's history, so it stays beside the store and sends only its parts away. */
  learns?: boolean;
  /** It measures time, so it gets a runner to itself. */
  alone?: boolean;
  run(report: Report, options: Input, context: ToolContext): Promise<Output>;
}

export interface Tool<Input = unknown, Output = unknown> extends Task<Input, Output> {
  description: string;
  /** It can work on a git repository. With `--repo`, the CLI needs no input. */
  usesProject?: boolean;
  /** It may take minutes, so its comment shows its progress. */
  lengthy?: boolean;
  page(evidence: Output): Page;
  /** Whether the result deserves a comment that nobody asked for. */
  isNews(evidence: Output): boolean;
}

export function checkOptions<Input>(tool: Task<Input>, options: unknown): Input {
  const parsed = tool.input.safeParse(options);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) =>
    path.length > 0 ? `--${kebabCase(String(path[0]))}: ${message}.` : `${message}.`,
  );
  throw new InputError("bad-option", problems.join(" "));
}

/** The one way to run a tool: it checks the options, and sends the work where it belongs. */
export async function runTool<Input, Output>(
  task: Task<Input, Output>,
  report: Report,
  options: unknown,
  context: ToolContext,
): Promise<Output> {
  const checked = checkOptions(task, options);
  if (!context.dispatch || task.learns) return task.run(report, checked, context);
  return task.output.parse(await context.dispatch(task, report, checked, context));
}
