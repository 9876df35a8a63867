// The part of a change's diff that the code reaches.

import type { Compiler } from "../../../platform/compiler/compiler.js";
import type { Repository } from "../../../platform/git/repository.js";
import { clip, unique } from "../../../platform/support/text.js";
import type { Excerpt } from "../evidence.js";
import { isProductSource, readMembers } from "./declarations.js";
import { type Reach, reachOf } from "./reach.js";

const MAX_FILES = { read: 40, shown: 5 };
const MAX_EXCERPT_LENGTH = 4000;

export interface Between {
  repository: Repository;
  parent: string;
  commit: string;
  compiler: Compiler;
}

/** The hunks that the code reaches. If none can be traced, as for a change to the JIT, the start of the diff. */
export async function touchedDiff(
  between: Between,
  names: string[],
  isInput: (file: string) => boolean,
): Promise<Excerpt[]> {
  const { repository, parent, commit, compiler } = between;
  const all = (await repository.changedFiles(parent, commit)).map(({ path }) => path);
  const changed = all.some(isInput) ? all.filter(isInput) : all;
  const reach = await reachOf(repository, commit, names, compiler, changed.slice(0, MAX_FILES.read));
  const reached = await reachedHunks(
    between,
    changed.filter((file) => reach.files.has(file)),
    reach,
  );
  if (reached.length > 0) return reached.slice(0, MAX_FILES.shown);
  const rest = changed.toSorted((a, b) => Number(reach.files.has(b)) - Number(reach.files.has(a)));
  const excerpts = rest
    .slice(0, MAX_FILES.shown)
    .map(async (path) => excerptOf(path, [], await hunksOf(between, path)));
  return (await Promise.all(excerpts)).filter(({ text }) => text !== "");
}

/** The hunks in members that the code reaches, those with the shortest call chain first. */
export async function reachedHunks(between: Between, files: string[], reach: Reach): Promise<Excerpt[]> {
  if (files.length === 0) return [];
  const { repository, commit, compiler } = between;
  const entries = (await repository.entries(commit, files.slice(0, MAX_FILES.read))).filter(isProductSource);
  const members = (await readMembers(repository, entries, compiler)).filter(({ id }) => reach.members.has(id));
  const depth = (id = ""): number => reach.members.get(id) ?? 0;
  const excerpts: Excerpt[] = [];
  for (const { path } of entries) {
    const own = members.filter(({ file }) => file === path);
    const idsIn = (hunk: string): string[] => {
      const lines = changedLines(hunk);
      return own
        .filter((one) => lines.some((line) => line >= one.firstLine && line <= one.lastLine))
        .map(({ id }) => id);
    };
    const hunks = (await hunksOf(between, path)).filter((hunk) => idsIn(hunk).length > 0);
    const ids = unique(hunks.flatMap(idsIn)).sort((a, b) => depth(a) - depth(b));
    if (hunks.length > 0) excerpts.push(excerptOf(path, ids, hunks));
  }
  return excerpts.sort((a, b) => depth(a.members[0]) - depth(b.members[0]));
}

async function hunksOf({ repository, parent, commit }: Between, file: string): Promise<string[]> {
  return (await repository.diff(parent, commit, [file])).split(/^(?=@@ )/m).slice(1);
}

function excerptOf(path: string, members: string[], hunks: string[]): Excerpt {
  return { path, members, text: clip(hunks.join("").trimEnd(), MAX_EXCERPT_LENGTH) };
}

/** The line numbers that a hunk changes in the new file. A removal counts as half-way between two lines. */
function changedLines(hunk: string): number[] {
  let next = Number(/\+(\d+)/.exec(hunk)?.[1]);
  return hunk
    .split("\n")
    .slice(1)
    .flatMap((line) => {
      if (line.startsWith("-")) return [next - 0.5];
      if (!line.startsWith("\\")) next++;
      return line.startsWith("+") ? [next - 1] : [];
    });
}
