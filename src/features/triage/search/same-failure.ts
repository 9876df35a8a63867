// Two issues whose repros fail in the same way on the same releases.

import { InputError } from "../../../platform/support/errors.js";
import { scan } from "../../../report/safety.js";
import { type ReproEvidence, type ReproOptions, reproTask } from "../../repro/index.js";
import { runTool, type TaskContext } from "../../tool.js";
import type { Knowledge } from "../knowledge.js";
import { type FailureShape, failAlike, failureOf } from "../record.js";
import type { Match } from "./duplicates.js";

const MAX_RUN = 3;
// One exception can have many causes. Without a shared version split, the texts have to agree as well.
const WORDS_WITHOUT_SPLIT = 0.35;

/** The numbers of the matches that fail alike. One that was never run is run now, if it has the exception or the code. */
export async function failingAlike(
  own: ReproEvidence | null,
  matches: Match[],
  knowledge: Knowledge,
  options: ReproOptions,
  context: TaskContext,
): Promise<number[]> {
  const failure = failureOf(own);
  if (!failure) return [];
  const name = failure.symptom.split(" | ")[0]?.split(".").at(-1) ?? "";
  let runs = 0;
  async function failureOfMatch({ entry }: Match): Promise<FailureShape | null> {
    const known = knowledge.findings.get(entry.number);
    if (known?.textHash === entry.textHash && known.verdict !== null) return known.failure;
    const text = knowledge.history.textOf(entry.number);
    if (!text || !`${text.title}${text.body}`.includes(name) || runs++ >= MAX_RUN) return null;
    if (scan(text).some(({ kind }) => kind === "hostile-code" || kind === "vulnerability")) return null;
    context.progress(`Running #${entry.number} to compare`);
    try {
      return failureOf(
        await runTool(reproTask, { title: text.title, body: text.body }, { ...options, reuse: true }, context),
      );
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  }
  const alike: number[] = [];
  for (const match of matches) {
    const other = await failureOfMatch(match);
    const split = other?.good.some((place) => failure.good.includes(place));
    if (other && failAlike(failure, other) && (split || match.words >= WORDS_WITHOUT_SPLIT))
      alike.push(match.entry.number);
  }
  return alike;
}
