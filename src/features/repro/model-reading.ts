// Where the rules find no claim that fits, a model may point at the report's words. The matchers still decide.
import * as z from "zod";
import { converse } from "../../platform/model/converse.js";
import type { Model } from "../../platform/model/model.js";
import { proposedSchema } from "../../report/claims/expectation.js";
import { checkedProposals } from "../../report/claims/proposed.js";
import type { Report } from "../../report/report.js";
import { reportForModel } from "../material.js";
import type { TaskContext } from "../tool.js";
import { runTool } from "../tool.js";
import type { ReproEvidence } from "./evidence.js";
import { reproTask } from "./task.js";

const INSTRUCTIONS = `List what the report says happens (role "actual") and what it says should happen (role "expected"). It may be in any language.
Give only what is concrete. "quote" is the report's own words, copied exactly. "value" stands in that quote: the exception's type, the printed text, the diagnostic's id, the exit code or the HTTP status.
Leave out cases that the report says work, and workarounds.`;
const NOTE =
  "A model pointed out the words that this rests on. They were checked against the report, and the runs decided.";

export function needsReading({ status, verdict, obstructed, runs }: ReproEvidence): boolean {
  return (
    status === "ran" &&
    verdict === "inconclusive" &&
    !obstructed &&
    runs.every(({ standing }) => standing === "unknown")
  );
}

/** The model does not see the runs, so it cannot fit its reading to them. Undefined where the reading changes nothing. */
export async function reproAsRead(
  report: Report,
  options: object,
  model: Model,
  context: TaskContext,
): Promise<ReproEvidence | undefined> {
  const { expectations: proposed } = await converse(model, {
    instructions: INSTRUCTIONS,
    prompt: reportForModel(report),
    answer: z.object({ expectations: z.array(proposedSchema).max(20).default([]) }),
    fromText: () => ({}),
    signal: context.signal,
  });
  if (checkedProposals({ ...report, proposed }).length === 0) return undefined;
  const evidence = await runTool(reproTask, { ...report, proposed }, { ...options, reuse: true }, context);
  return evidence.verdict === "inconclusive" ? undefined : { ...evidence, notes: [...evidence.notes, NOTE] };
}
