// What a job's steps found, as it is stored, and as it is shown.
import * as z from "zod";
import { reproEvidenceSchema, reproPage } from "../features/repro/index.js";
import type { Assistance, Tool } from "../features/tool.js";
import { modelFailure, modelMark, modelWords } from "../platform/page/model-parts.js";
import { type Page, when } from "../platform/page/page.js";
import { toolNamed } from "./registry.js";

/** In place of a tool's name, for a result that is only the model's note. */
export const MODEL = "model";

const modelNoteSchema = z.object({
  name: z.string(),
  /** What the model wrote, if the evidence comes from its code. */
  wrote: z.enum(["program", "repair", "prototype"]).optional(),
  /** For `triage`, the run of the program that the model wrote. */
  repro: reproEvidenceSchema.optional(),
  text: z.string().optional(),
  /** A label that the model asks for. It is set only if the config allows it. */
  label: z.string().optional(),
  /** Why the model added nothing. */
  problem: z.string().optional(),
});

export const resultsSchema = z.array(
  z.object({ tool: z.string(), evidence: z.unknown(), model: modelNoteSchema.optional() }),
);
export type Results = z.infer<typeof resultsSchema>;
export type StepResult = Results[number];

/** Each result with its tool and its parsed evidence. A result that is only the model's note is left out. */
export function toolResults(results: Results): { tool: Tool; evidence: unknown; result: StepResult }[] {
  return results
    .filter(({ tool }) => tool !== MODEL)
    .map((result) => {
      const tool = toolNamed(result.tool);
      return { tool, evidence: tool.output.parse(result.evidence), result };
    });
}

export function pageOf(results: Results): Page {
  return results.flatMap((result) => {
    const { model } = result;
    const own = toolResults([result]).flatMap(({ tool, evidence }) => tool.page(evidence));
    if (!model) return own;
    const { name, wrote, repro, text, problem } = model;
    // A prototype's draft carries its own mark, since it is also published apart from this page.
    const mark = wrote && wrote !== "prototype" ? modelMark(name, wrote) : [];
    return [
      ...(repro ? [...own, ...mark, ...reproPage(repro)] : [...mark, ...own]),
      ...when(text, ...modelWords(name, text ?? "")),
      ...when(problem, modelFailure(problem ?? "")),
    ];
  });
}

/** The results that deserve a comment that nobody asked for. */
export function newsOf(results: Results): Results {
  return results.filter(
    (result) =>
      result.model?.repro?.verdict === "reproduced" ||
      toolResults([result]).some(({ tool, evidence }) => tool.isNews(evidence)),
  );
}

export function withAssistance(
  result: StepResult,
  { evidence = result.evidence, ...note }: Assistance,
  name: string,
): StepResult {
  return { ...result, evidence, model: modelNoteSchema.parse({ name, ...note }) };
}

/** Whether any of them left out a build, and so is worth running again once that is made. */
export function awaitBuilds(results: Results): boolean {
  return toolResults(results).some(({ tool, evidence }) => tool.awaitsBuilds?.(evidence));
}

/** The page without the folds that are meant for maintainers, for an automatic comment. */
export function forReporters(page: Page): Page {
  return page.filter((part) => !(part.kind === "fold" && part.forMaintainers));
}

/** Stands for results that are too large in any form. The job's next attempt then does the work again. */
export const UNKEPT = { tooLarge: true } as const;
export const unkeptSchema = z.object({ tooLarge: z.literal(true) });
