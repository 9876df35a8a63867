// Runs a skill's `evals/evals.json`. An assertion in plain words is judged by the model, and left out without one.
import * as z from "zod";
import { converse } from "../../platform/model/converse.js";
import { ModelFailed, modelOf } from "../../platform/model/model.js";
import { toMarkdown } from "../../platform/page/markdown.js";
import { describeError, InputError } from "../../platform/support/errors.js";
import { listed, quote } from "../../platform/support/text.js";
import { decodeText } from "../../report/decode.js";
import { type Report, reportFromMarkdown } from "../../report/report.js";
import { ALL_TOOLS, type ToolContext } from "../registry.js";
import { pageOf } from "../results.js";
import type { Skill } from "../skills/loader.js";
import { runSkill } from "./run-skill.js";

const FILE = "evals/evals.json";

const assertionSchema = z.union(
  [
    z.object({ type: z.enum(["contains_any", "contains_none"]), check: z.array(z.string().min(1)).min(1) }),
    z.string().min(1),
  ],
  { error: "expected a sentence, or a `type` of contains_any or contains_none with a `check` list" },
);
const evalSchema = z.object({
  id: z.union([z.number(), z.string()]),
  name: z.string().optional(),
  prompt: z.string(),
  /** What follows the skill's name in `run`. */
  request: z.string().default(""),
  expected_output: z.string().optional(),
  files: z.array(z.string()).default([]),
  assertions: z.array(assertionSchema).default([]),
  needs_model: z.boolean().default(false),
});
type Eval = z.infer<typeof evalSchema>;

type State = "passed" | "failed" | "skipped";
export interface Graded {
  assertion: string;
  state: State;
  why?: string;
}
export interface EvalResult {
  name: string;
  withModel: boolean;
  state: State;
  assertions: Graded[];
  output: string;
}

export async function readEvals(skill: Skill): Promise<Eval[]> {
  const text = decodeText(await skill.files.read(FILE), FILE);
  try {
    return z.object({ evals: z.array(evalSchema).min(1).max(200) }).parse(JSON.parse(text)).evals;
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error).replace(/✖ |\n\s*→/g, "") : describeError(error);
    throw new InputError("bad-evals", `${FILE} is not valid: ${cause}`);
  }
}

export async function runEval(skill: Skill, one: Eval, withModel: boolean, context: ToolContext): Promise<EvalResult> {
  const named = { name: one.name ?? `${one.id}`, withModel };
  if (!withModel && (one.needs_model || !skill.workflow))
    return { ...named, state: "skipped", assertions: [], output: "" };
  const given = { report: await reportOf(skill, one), request: one.request, tools: ALL_TOOLS, labels: [] };
  const model = withModel ? modelOf(context.settings, context.progress) : undefined;
  const output = await runSkill(skill, given, { ...context, model }).then(
    (results) => toMarkdown(pageOf(results)),
    (error: unknown) => (error instanceof InputError ? describeError(error) : Promise.reject(error)),
  );
  const assertions: Graded[] = [];
  for (const assertion of one.assertions.length > 0 ? one.assertions : [one.expected_output ?? []].flat())
    assertions.push(typeof assertion === "string" ? await judge(assertion, output, context) : match(assertion, output));
  const state = (["failed", "passed"] as const).find((some) => assertions.some((other) => other.state === some));
  return { ...named, state: state ?? "skipped", assertions, output };
}

async function reportOf({ files }: Skill, one: Eval): Promise<Report> {
  const report = reportFromMarkdown(one.prompt);
  for (const file of one.files) {
    const text = decodeText(await files.read(file), file);
    if (file.endsWith(".cs")) report.code = `${report.code ?? ""}${text}\n`;
    else report.body += `\n\n${text}`;
  }
  return report;
}

function match({ type, check }: Exclude<Eval["assertions"][number], string>, output: string): Graded {
  const found = check.some((words) => output.toLowerCase().includes(words.toLowerCase()));
  const words = listed(
    check.map((one) => quote(one)),
    "or",
  );
  return type === "contains_any"
    ? { assertion: `It says ${words}.`, state: found ? "passed" : "failed" }
    : { assertion: `It does not say ${words}.`, state: found ? "failed" : "passed" };
}

async function judge(assertion: string, output: string, { settings, signal, progress }: ToolContext): Promise<Graded> {
  const model = modelOf(settings, progress);
  if (!model) return { assertion, state: "skipped", why: "Only a model can judge it." };
  try {
    const { holds, why } = await converse(model, {
      instructions: `Judge strictly whether this holds of the answer that you are given: ${assertion}`,
      prompt: `The answer:\n${JSON.stringify(output)}`,
      answer: z.object({ holds: z.boolean(), why: z.string() }),
      signal,
    });
    return { assertion, state: holds ? "passed" : "failed", why: `Model-judged: ${why}` };
  } catch (error) {
    if (!(error instanceof ModelFailed)) throw error;
    return { assertion, state: "failed", why: `The model could not judge it: ${error.message}.` };
  }
}
