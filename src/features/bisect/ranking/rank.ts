// Ranks a range's commits by what they change, for when none can be built and run.
import pLimit from "p-limit";
import type { Context } from "../../../engine/context.js";
import type { Commit, Repository } from "../../../platform/git/repository.js";
import { listed, quote } from "../../../platform/support/text.js";
import type { RankedCommit } from "../evidence.js";
import { commitsTouching, type Line, summaryOf } from "../history.js";
import { reachedHunks } from "./excerpts.js";
import { type Focus, relevanceOf, type Signal, SPECIFIC } from "./relevance.js";

const MAX = { read: 400, traced: 30, named: 10 };
const SOUNDS_COSTLY =
  /\b(perf|performance|optimi[sz]\w*|vectori[sz]\w*|inlin\w+|allocat\w+|cach(e|ing)|lock\w*|simplif\w+|rewrite|refactor\w*|revert)\b/i;

interface Scored {
  commit: Commit;
  files: string[];
  /** Best first. */
  signals: Signal[];
}

export async function rank(
  repository: Repository,
  line: Line,
  focus: Focus,
  context: Context,
): Promise<RankedCommit[]> {
  const limit = pLimit(4);
  const commits = await shortlist(repository, line, focus);
  const scored = await Promise.all(commits.map((commit) => limit(() => byPaths(repository, commit, focus, context))));
  const best = (): Scored[] => scored.filter(({ signals }) => signals.length > 0).sort((a, b) => total(b) - total(a));
  for (const { commit, files, signals } of best().slice(0, MAX.traced)) {
    context.signal?.throwIfAborted();
    const between = {
      repository,
      parent: commit.parents[0] ?? commit.id,
      commit: commit.id,
      compiler: context.toolchain.compiler,
    };
    const reached = files.filter((file) => focus.reach.files.has(file));
    const members = (await reachedHunks(between, reached, focus.reach)).flatMap((excerpt) => excerpt.members);
    const depth = focus.reach.members.get(members[0] ?? "");
    if (depth === undefined) continue;
    // A change to a member that runs is a stronger signal than a change to its file, so it replaces that signal.
    const why = `changes ${listed(members.slice(0, 3).map((id) => quote(id)))}, which the code ${depth === 0 ? "calls" : "reaches"}`;
    signals[0] = { score: Math.max(signals[0]?.score ?? 0, 100 - 5 * depth + Math.min(members.length - 1, 3)), why };
  }
  return best()
    .slice(0, MAX.named)
    .map((entry) => ({
      ...summaryOf(entry.commit),
      score: total(entry),
      reason: entry.signals.map(({ why }) => `It ${why}.`).join(" "),
    }));
}

function total({ signals }: Scored): number {
  return signals.reduce((sum, { score }) => sum + score, 0);
}

/** The commits to score. In a long range, those that change the likeliest paths are taken first. */
async function shortlist(repository: Repository, line: Line, focus: Focus): Promise<Commit[]> {
  const chosen = new Set<Commit>();
  for (const least of line.commits.length > MAX.read ? [50, SPECIFIC, 10] : []) {
    if (chosen.size >= MAX.read) break;
    const ids = await commitsTouching(repository, line, (file) => (relevanceOf(file, focus)?.score ?? 0) >= least);
    const found = line.commits.filter(({ id }) => ids.has(id));
    for (const commit of [...found.filter((one) => bySubject(one, focus).length > 0), ...found]) chosen.add(commit);
  }
  return [...new Set([...chosen, ...line.commits])].slice(0, MAX.read);
}

async function byPaths(repository: Repository, commit: Commit, focus: Focus, { signal }: Context): Promise<Scored> {
  signal?.throwIfAborted();
  const [parent] = commit.parents;
  const files = parent ? (await repository.changedFiles(parent, commit.id)).map(({ path }) => path) : [];
  const [strongest] = files.flatMap((file) => relevanceOf(file, focus) ?? []).sort((a, b) => b.score - a.score);
  return { commit, files, signals: strongest ? [strongest, ...bySubject(commit, focus)] : [] };
}

function bySubject(commit: Commit, { names }: Focus): Signal[] {
  const { subject } = summaryOf(commit);
  // A plain word at the start of a sentence is ignored, since "Add" starts many subjects and is a member's name too.
  const named = (text: string): string | undefined =>
    text.match(/(?<!^|[.:*-] |\n)\b[A-Z]\w{2,}|\b[A-Z][a-z]+[A-Z]\w+/g)?.find((word) => names.includes(word));
  const [inSubject, inBody] = [named(subject), named(commit.body.slice(0, 4000))];
  const costly = SOUNDS_COSTLY.exec(subject)?.[0];
  return [
    ...(inSubject ? [{ score: 15, why: `has ${quote(inSubject)} in its subject` }] : []),
    ...(inBody && !inSubject ? [{ score: 6, why: `has ${quote(inBody)} in its description` }] : []),
    ...(costly ? [{ score: 4, why: `says ${quote(costly.toLowerCase())}` }] : []),
  ];
}
