// Has a model write a prototype and its tests from a sketch, review them, and draft the notes on its design.
import { readFileSync } from "node:fs";
import * as z from "zod";
import { action, converse } from "../../platform/model/converse.js";
import { type Model, ModelFailed } from "../../platform/model/model.js";
import { fence } from "../../platform/page/escape.js";
import { bundled } from "../../platform/support/paths.js";
import { MAX_BODY_LENGTH, type Report } from "../../report/report.js";
import { grounded, reportForModel } from "../material.js";
import type { TriageContext } from "../triage/index.js";
import type { Proposal } from "./evidence.js";
import { proposeAndDraft, withDraft } from "./task.js";

const WRITE = `Implement exactly the proposed API, with XML docs on every public member and nothing else public.
Add to a framework type with C# 14 extension members. Write xunit tests, with nulls and boundary values.
Call try_prototype, and mend each error until the status is ready. Then finish.`;
const REVIEW = `Review this prototype as a .NET API reviewer would: argument checks, overflow, thread safety, allocations, docs and gaps in the tests.
Mend what is wrong with try_prototype. Then finish with short prose for the proposal.
Do not write a motivation, which is the author's. Leave out a field for which there is nothing to say.`;

const code = z.string().min(1).max(MAX_BODY_LENGTH);
const proseSchema = z.object({
  review: z.string().optional().describe("What the review found, and what was changed"),
  decisions: z.string().optional().describe("Choices that the implementation had to make"),
  questions: z.string().optional().describe("Open questions, each with a tentative answer"),
});

export async function writePrototype(
  report: Report,
  sketch: Proposal,
  options: object,
  model: Model,
  context: TriageContext,
): Promise<Proposal> {
  let ready: { proposal: Proposal; prototype: string; tests: string } | undefined;
  const tryPrototype = action(
    "try_prototype",
    "Build the prototype, run its tests and the usage example, and check it against the proposed API",
    z.strictObject({ prototype: code, tests: code }),
    async ({ prototype, tests }, signal) => {
      const blocks = [prototype, tests].map((text) => text.trim());
      const given = { ...report, code: blocks.join("\n\n"), comments: blocks.map((text) => fence(text, "csharp")) };
      const proposal = await proposeAndDraft(given, options, { ...context, signal });
      const { status, findings, surface } = proposal;
      if (status === "ready" && proposal.tests?.source !== "issue") return "No xunit test was found in `tests`.";
      if (status === "ready") ready = { proposal, prototype, tests };
      return JSON.stringify({ status, findings, surface });
    },
  );
  const common = { actions: [tryPrototype], fromText: () => ({}), signal: context.signal };
  const prompt = `${reportForModel(report)}\n\nThe proposed API:\n${sketch.surface}`;
  await converse(model, { ...common, instructions: WRITE, prompt, answer: z.object({}) });
  if (!ready) throw new ModelFailed("it wrote no prototype that passes its tests");

  const checklist = readFileSync(bundled("skills/api-proposal/references/checklist.md"), "utf8");
  const work = JSON.stringify({ prototype: ready.prototype, tests: ready.tests, findings: ready.proposal.findings });
  const prose = await converse(model, {
    ...common,
    instructions: `${REVIEW}\n\n${checklist}`,
    prompt: `${prompt}\n\nThe prototype:\n${work}`,
    answer: proseSchema,
  });
  const kept = (text = ""): string => grounded(text, [report, ready]);
  const written = { review: kept(prose.review), decisions: kept(prose.decisions), questions: kept(prose.questions) };
  return withDraft({ ...ready.proposal, writtenBy: { model: model.name, ...written } });
}
