// The two commits to search between: those that were given, or else those that the report names.
import type { Repository } from "../../platform/git/repository.js";
import { InputError } from "../../platform/support/errors.js";
import { quote } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import { type Naming, namedBy, releaseCommit } from "./named.js";

/** `older` is an ancestor of `newer`. */
export interface CommitRange {
  older: string;
  newer: string;
  /** The end that is said to have the problem, where that is known. */
  bad?: "older" | "newer";
}

export interface Ends {
  /** Two ranges if the ends are on different branches, since the change may be on either. The likelier comes first. */
  spans: [CommitRange, ...CommitRange[]];
  /** Where the ends came from, such as "the autofiler's commits". */
  source: string;
}

export async function findEnds(report: Report, given: { good?: string; bad?: string }, naming: Naming): Promise<Ends> {
  const { repository, trunk } = naming;
  const own = async (ref?: string): Promise<string | undefined> =>
    ref && ((await repository.lookUp(ref)) ?? (await releaseCommit(ref, naming)) ?? repository.resolve(ref));
  let [good, bad] = [await own(given.good), await own(given.bad)];
  const named = good && bad ? undefined : await namedBy(report, naming);
  const tip = await repository.resolve(trunk);
  const unsure = named?.unsure && !good && !bad;
  const sources = [good || bad ? "as given" : undefined];
  const other = (first?: string, second?: string): string | undefined =>
    [first, second].find((commit) => commit && commit !== good && commit !== bad);
  if (good || bad) [good, bad] = [good ?? other(named?.good, named?.bad), bad ?? other(named?.bad, named?.good)];
  else [good, bad] = [named?.good, named?.bad];
  if (named && [named.good, named.bad].some((commit) => commit && [good, bad].includes(commit)))
    sources.push(named.source);
  if (!good || !bad) sources.push(`the tip of ${quote(trunk)}`);
  if ((good ?? tip) === (bad ?? tip)) {
    const problem =
      good && bad
        ? "The good and the bad commit are the same."
        : "The report names no versions or commits of this repository to search between.";
    throw new InputError("no-ends", problem, "Give two commits, tags or releases with `--good` and `--bad`.");
  }
  const spans = await spansOf(repository, good ?? tip, bad ?? tip);
  for (const span of unsure ? spans : []) span.bad = undefined;
  return { spans, source: sources.filter(Boolean).join(", and ") };
}

async function spansOf(repository: Repository, good: string, bad: string): Promise<Ends["spans"]> {
  const older = await repository.mergeBase(good, bad);
  const [broken, fixed] = [{ older, newer: bad, bad: "newer" } as const, { older, newer: good, bad: "older" } as const];
  if (older === good) return [broken];
  return older === bad ? [fixed] : [broken, fixed];
}
