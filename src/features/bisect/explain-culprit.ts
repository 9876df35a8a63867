// Says why a culprit's diff would cause what the bisect saw.
import * as z from "zod";
import { converse } from "../../platform/model/converse.js";
import type { Model } from "../../platform/model/model.js";
import { clip } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import { grounded, reportForModel } from "../material.js";
import type { BisectEvidence } from "./evidence.js";

const INSTRUCTIONS = `A bisect found the commit below. Say in at most four sentences how its diff causes the change that was seen.
Name the members involved. If the diff does not explain it, say so.`;

export async function explainCulprit(
  report: Report,
  { change, reason, suspects, benchmark, program, diff }: BisectEvidence,
  model: Model,
  signal?: AbortSignal,
): Promise<string> {
  const found = { change, reason, commit: suspects[0], benchmark, program, diff };
  const { explanation } = await converse(model, {
    instructions: INSTRUCTIONS,
    prompt: `${reportForModel(report)}\n\nThe bisect:\n${clip(JSON.stringify(found), 60_000)}`,
    answer: z.object({ explanation: z.string().min(1) }),
    fromText: (text) => ({ explanation: text }),
    signal,
  });
  return grounded(explanation, [found]);
}
