// Turns the end of a search into evidence: the culprit, or a ranking of the commits that are left.

import type { Recipe } from "../../engine/build/recipe.js";
import { short } from "../../platform/git/objects.js";
import { plural } from "../../platform/support/text.js";
import { readAutofiler } from "../perf/index.js";
import type { Culprit } from "./commit-search.js";
import type { BisectEvidence } from "./evidence.js";
import { type Line, pullOf, summaryOf } from "./history.js";
import type { BisectPlan } from "./plan.js";
import type { Probe } from "./probe/probe.js";
import { egorBotRequest } from "./ranking/egorbot.js";
import { touchedDiff } from "./ranking/excerpts.js";
import { rank } from "./ranking/rank.js";

const MAX_SUSPECTS = 20;

export type Conclusion = Pick<BisectEvidence, "status" | "reason"> & Partial<BisectEvidence>;

export async function foundCulprit(
  found: Culprit,
  probe: Probe,
  recipe: Recipe,
  plan: BisectPlan,
): Promise<Conclusion> {
  const { line, merge, hiddenBy, confirmation } = found;
  const { repository, context } = plan;
  const commit = line.commits.at(-1)?.id ?? line.base;
  const between = { repository, parent: line.base, commit, compiler: context.toolchain.compiler };
  const facts = {
    range: line.commits.map(({ id }) => id),
    suspects: line.commits
      .slice(0, MAX_SUSPECTS)
      .map(summaryOf)
      .map((one) => ({ ...one, pull: (merge && pullOf(merge)) ?? one.pull })),
    confirmation: { parent: line.base, detail: confirmation.detail, ratio: confirmation.ratio },
    diff: await touchedDiff(between, await probe.names(), recipe.isInput),
  };
  if (line.commits.length === 1) {
    const merged = merge ? ` The commit came in with the merge ${short(merge.id)}.` : "";
    const reason = `Running it and its parent again confirms it. ${confirmation.detail}${merged}`;
    return { ...facts, status: "found", reason, culprit: commit };
  }
  const why =
    hiddenBy === "steps"
      ? "No single commit causes most of the change: it came in several steps."
      : `The ${line.commits.length > 2 ? `${plural(line.commits.length - 1, "commit")} before the last` : "first of them"} could not be tried.`;
  const { candidates } = await ranked(line, plan);
  return { ...facts, status: "narrowed", reason: `${why} ${confirmation.detail}`, candidates };
}

/** The likeliest commits of a range that was not searched to its end. */
export async function ranked(
  line: Line,
  plan: BisectPlan,
): Promise<Pick<BisectEvidence, "range" | "candidates" | "egorBot">> {
  const { repository, report, context, platform, preset } = plan;
  context.progress(`Ranking ${plural(line.commits.length, "commit")}`);
  const focus = await plan.focus();
  const range = line.commits.map(({ id }) => id);
  const reported = readAutofiler(report);
  const request = { ...platform, ...focus, commits: [line.base, ...range.slice(-1)], reported };
  const egorBot = preset === "runtime" || reported ? egorBotRequest(request) : undefined;
  return { range, candidates: await rank(repository, line, focus, context), egorBot: egorBot ?? null };
}
