// A tool is declared once. Workflows, comment commands, CLI flags and help all derive from the declaration.
import type * as z from "zod";
import type { Context } from "../engine/context.js";
import type { Keeper } from "../platform/cache/kept-files.js";
import type { Repository } from "../platform/git/repository.js";
import type { Model } from "../platform/model/model.js";
import type { Page } from "../platform/page/page.js";
import type { ActionKind } from "../platform/store/issues.js";
import { InputError } from "../platform/support/errors.js";
import { kebabCase } from "../platform/support/text.js";
import type { Report } from "../report/report.js";

export interface TaskContext extends Context, Pick<Keeper, "keep"> {
  /** The language model, if one is configured and the job may use it. */
  model?: Model;
  /** Sends a task to a runner. Absent where tasks run in this process. */
  dispatch?(task: Task, report: Report, options: unknown, context: TaskContext): Promise<unknown>;
}

/** What a model added to a tool's result. */
export interface Assistance {
  /** Replaces the evidence that the tool gave without a model. */
  evidence?: unknown;
  /** What the model wrote, if the evidence comes from its code. */
  wrote?: "program" | "repair" | "prototype";
  /** For `triage`, the run of the program that the model wrote. */
  repro?: unknown;
  text?: string;
}

/** What a tool asks for besides its comment. The publisher carries it out. */
export type IssueAction =
  | { kind: "label"; purpose: ActionKind; name: string; isRival?(label: string): boolean }
  | { kind: "notify-subscribers"; area: string | null };

/** Work that can be sent to a runner: plain values in, and plain values out. */
export interface Task<Input = unknown, Output = unknown, Given extends TaskContext = TaskContext> {
  name: string;
  input: z.ZodObject & z.ZodType<Input>;
  output: z.ZodType<Output>;
  /** The task needs the issue history, so it runs beside the store and sends only its parts to runners. */
  learns?: boolean;
  /** The task measures time, so it gets a runner to itself. */
  alone?: boolean;
  run(report: Report, options: Input, context: Given): Promise<Output>;
}

export interface Tool<Input = unknown, Output = unknown, Given extends TaskContext = TaskContext>
  extends Task<Input, Output, Given> {
  description: string;
  /** The tool can work on a git repository alone, so with `--repo` the CLI needs no input. */
  usesProject?: boolean;
  /** The tool takes the library from a repository, and still needs an input. */
  readsLibrary?: boolean;
  /** The tool may take minutes, so its comment shows its progress. */
  lengthy?: boolean;
  page(evidence: Output): Page;
  /** Whether the result deserves a comment that nobody asked for. */
  isNews(evidence: Output): boolean;
  /** Whether the run skipped a build that was not ready, and so is worth repeating once it is. */
  awaitsBuilds?(evidence: Output): boolean;
  /** For a tool about a whole pull request, which keeps one comment and one check run there up to date. */
  onPull?: {
    /** Whether the tool runs automatically for authors who have no write access. */
    isForAnyone(config: object): boolean;
    check(evidence: Output, config: object): PullCheck;
  };
  /** On a pull request, the tool also runs against the head commit. */
  runsHead?: boolean;
  /** Slow work that is worth doing after an automatic run, whose result is then added to the comment. */
  next?(evidence: Output, config: object): { tool: string; with: Record<string, unknown> } | undefined;
  /** What `--publish` would publish. */
  publication?(evidence: Output): Publishable | undefined;
  /** The tool's options as a repository's config sets them. */
  defaults?(config: object): object;
  /** The labels and mentions that the tool asks for after an automatic run. */
  actions?(evidence: Output, config: object): IssueAction[];
  /** Lets a configured model add what the tool could not find. Undefined if the evidence lacks nothing. */
  assist?(
    evidence: Output,
    report: Report,
    options: Record<string, unknown>,
    model: Model,
    context: Given,
  ): Promise<Assistance | undefined>;
  /** A model may not call the tool with code of its own in place of the report's. */
  refusesModelCode?: boolean;
  /** Adjusts the evidence of a run whose code a model wrote, so that it claims no more than it shows. */
  ofModelCode?(evidence: Output, model: string): Assistance;
}

export interface PullCheck {
  commit: string;
  conclusion: "success" | "failure" | "neutral";
  title: string;
}

/** Code and its description, which can become a branch and a draft pull request. */
export interface Publishable {
  /** The section of the config whose `push` and `fork` allow the branch. */
  section: "proposal" | "test";
  /** Together with the issue's number, this identifies the draft. */
  name: string;
  title: string;
  branch: string;
  commit(repository: Repository): Promise<string>;
  /** `link` leads to the pushed commit, and `source` is the issue that it came from. */
  page(place: { link?: string; source?: number }): Page;
}

export interface Feature {
  tools: Tool[];
  /** Parts of its work that a runner does. They have no command. */
  tasks?: Task[];
  /** What a workflow's `when` may name. */
  conditions?: Record<string, (report: Report) => boolean>;
  /** Its sections of `.github/reprobot.yml`. */
  config?: z.ZodRawShape;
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
export async function runTool<Input, Output, Given extends TaskContext>(
  task: Task<Input, Output, Given>,
  report: Report,
  options: unknown,
  context: NoInfer<Given>,
): Promise<Output> {
  const checked = checkOptions(task, options);
  if (!context.dispatch || task.learns) return task.run(report, checked, context);
  return task.output.parse(await context.dispatch(task, report, checked, context));
}
