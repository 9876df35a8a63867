// Searches a range of commits, and goes on into a merged branch where the culprit is a merge.

import type { Recipe } from "../../engine/build/recipe.js";
import type { Axis } from "../../engine/model.js";
import { locate } from "../../engine/search/locate.js";
import type { Window } from "../../engine/search/search.js";
import { short } from "../../platform/git/objects.js";
import { matchesAny } from "../../platform/git/paths.js";
import { plural } from "../../platform/support/text.js";
import { commitsTouching, idsOf, type Line, lineBetween } from "./history.js";
import type { BisectPlan } from "./plan.js";
import type { Probe, ProbeConfirmation } from "./probe/probe.js";
import { relevanceOf, SPECIFIC } from "./ranking/relevance.js";

/** In a longer range, the commits that change what the code reaches are tried first. */
const SHORT_RANGE = 200;

export interface Culprit {
  /** The commits that may hold the change. */
  line: Line;
  hiddenBy: "skips" | "steps";
  confirmation: ProbeConfirmation;
  /** The merge that brought them in, if any. */
  merge?: Line["commits"][number];
}

export class CommitSearch {
  /** The narrowest range so far, which is not confirmed. */
  remaining: Line;

  constructor(
    private readonly whole: Line,
    private readonly probe: Probe,
    private readonly recipe: Recipe,
    private readonly plan: BisectPlan,
  ) {
    this.remaining = whole;
  }

  async run(line = this.whole): Promise<Culprit | undefined> {
    const found = await this.along(line);
    const [merge, ...others] = found?.line.commits ?? [];
    const [first, second] = merge?.parents ?? [];
    if (!merge || !first || !second || others.length > 0) return found;
    // Where the branch alone does not have the change, it came from the merge itself.
    if ((await this.probe.place(second, 0.5)) !== "after") return found;
    const inner = await this.run(await lineBetween(this.plan.repository, first, second));
    return inner?.line.commits.length === 1 ? { ...inner, merge } : found;
  }

  private async along(line: Line): Promise<Culprit | undefined> {
    const { probe } = this;
    const { progress } = this.plan.context;
    const ids = idsOf(line);

    const slice = ({ low, high }: Window): Line => ({
      base: ids[low] ?? line.base,
      commits: line.commits.slice(low, high),
    });
    const found = await locate(
      { points: ids, suspicion: await this.suspicion(line) },
      {
        gradual: probe.benchmark !== null,
        doubt: (commit) => probe.doubt(commit),
        place: (commit, share, window) => {
          if (share === 0.5) this.remaining = slice(window);
          progress(`${plural(window.high - window.low, "commit")} left, trying ${short(commit)}`);
          return probe.place(commit, share);
        },
        confirm: (before, after, window) => {
          this.remaining = slice(window);
          progress(`Confirming ${short(after)} against ${short(before)}`);
          return probe.confirm(before, after);
        },
      },
    );
    return found && { line: slice(found), hiddenBy: found.hiddenBy, confirmation: found.confirmation };
  }

  private async suspicion(line: Line): Promise<Axis["suspicion"]> {
    const { repository, options } = this.plan;
    const { paths = [] } = options;
    const focus = paths.length === 0 && line.commits.length > SHORT_RANGE ? await this.plan.focus() : undefined;
    const isLikely = (file: string): boolean =>
      focus ? (relevanceOf(file, focus)?.score ?? 0) >= SPECIFIC : matchesAny(paths, file);
    const inputs = await commitsTouching(repository, line, this.recipe.isInput);
    const likely = await commitsTouching(repository, line, isLikely);
    return (id) => (likely.has(id) ? 2 : inputs.has(id) ? 1 : 0);
  }
}
