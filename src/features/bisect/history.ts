// The commits between the two ends of a bisect, as a list.

import { covering } from "../../platform/git/paths.js";
import type { Commit, Repository } from "../../platform/git/repository.js";
import { InputError } from "../../platform/support/errors.js";
import type { Summary } from "./evidence.js";

export const MAX_COMMITS = 50_000;
const MAX_PATHS = 2000;

/** The first-parent history. Each commit was once a branch's tip, so it is likelier to build than one inside a PR. */
export interface Line {
  /** The parent of the first commit. */
  base: string;
  /** Oldest first. */
  commits: Commit[];
}

export async function lineBetween(repository: Repository, older: string, newer: string): Promise<Line> {
  const log = await repository.log(newer, { after: older, firstParent: true, limit: MAX_COMMITS + 1 });
  if (log.length > MAX_COMMITS)
    throw new InputError(
      "too-large",
      `The range has more than ${MAX_COMMITS} commits.`,
      "Narrow it with `--good` and `--bad`.",
    );
  return { base: log.at(-1)?.parents[0] ?? older, commits: log.toReversed() };
}

export function idsOf({ base, commits }: Line): string[] {
  return [base, ...commits.map(({ id }) => id)];
}

/** The commits of the line that change a file which `isChosen` accepts. The result may hold a few others too. */
export async function commitsTouching(
  repository: Repository,
  line: Line,
  isChosen: (file: string) => boolean,
): Promise<Set<string>> {
  const tip = line.commits.at(-1)?.id ?? line.base;
  const changed = (await repository.changedFiles(line.base, tip)).map((change) => change.path);
  // Unchanged files are included, so that a folder replaces its files only where all of them are chosen.
  const known = new Set([...changed, ...(await repository.files(tip))]);
  const paths = covering([...known], isChosen);
  if (paths.length === 0) return new Set();
  const narrow = paths.length <= MAX_PATHS ? paths : [];
  const log = await repository.log(tip, { after: line.base, firstParent: true, paths: narrow });
  return new Set(log.map(({ id }) => id));
}

/** The pull request's number, from the subject that GitHub, Azure DevOps or Bitbucket gives to a merge or a squash. */
export function pullOf({ subject }: Pick<Commit, "subject">): number | null {
  const match =
    /^Merge pull request #(\d{1,9})\b/.exec(subject) ??
    /\((?:pull request )?#(\d{1,9})\)\s*$/.exec(subject) ??
    /^Merged PR (\d{1,9}):/.exec(subject);
  return match ? Number(match[1]) : null;
}

export function summaryOf(commit: Commit): Summary {
  const { id, subject, body, author, date } = commit;
  // GitHub's merge subject only names a branch. The pull request's title is the first line of the body.
  const title = subject.startsWith("Merge pull request #") ? body.split("\n", 1)[0] : undefined;
  return { commit: id, subject: title || subject, author, date, pull: pullOf(commit) };
}
