// The commits, versions and releases that a report names, as commits of the repository.
import type { GitProject } from "../../platform/git/project.js";
import type { Repository } from "../../platform/git/repository.js";
import { versionTags } from "../../platform/git/version-tags.js";
import { listed, unique } from "../../platform/support/text.js";
import { compareVersions, majorOf } from "../../platform/support/versions.js";
import { type Document, proseOf, readDocument } from "../../report/document.js";
import { readLibraryVersions } from "../../report/library-versions.js";
import type { Report } from "../../report/report.js";
import { readVersions } from "../../report/versions.js";
import { readAutofiler } from "../perf/index.js";

const MAX_NAMED = 12;
const COMMIT = /(?<![\w-])[\da-f]{7,40}(?![\w-])/g;

interface Named {
  good?: string;
  bad?: string;
  /** The report does not say which commit is the good one. */
  unsure?: boolean;
  source: string;
}

export interface Naming {
  repository: Repository;
  /** The default branch. */
  trunk: string;
  /** The repository is dotnet/runtime, so its releases are those of .NET. */
  isRuntime: boolean;
  pull?: GitProject["pull"];
}

export async function namedBy(report: Report, naming: Naming): Promise<Named | undefined> {
  const { repository, pull, isRuntime } = naming;
  if (pull) {
    const base = await repository.mergeBase(pull.base, pull.head);
    return { good: base, bad: pull.head, unsure: true, source: "the pull request's base and head" };
  }
  const { baseline, compare, benchmarks = [] } = readAutofiler(report) ?? {};
  if (baseline && compare) {
    const [from, to] = [await repository.resolve(baseline), await repository.resolve(compare)];
    const improved = benchmarks.length > 0 && benchmarks.every(({ ratio }) => ratio < 1);
    return { good: improved ? to : from, bad: improved ? from : to, source: "the autofiler's commits" };
  }
  const document = readDocument(report);
  const prose = `${document.title}\n${proseOf(document)}`;
  const hashes = [prose, ...document.links].join("\n").match(COMMIT) ?? [];
  const commits = await outermost(hashes, (hash) => repository.lookUp(hash), repository, "the commits");
  if (commits?.good) return commits;
  const { failing, working } = readLibraryVersions(document, {});
  const versions = isRuntime ? [] : [...working, ...failing];
  const tags = await outermost(versions, (version) => releaseCommit(version, naming), repository, "the versions");
  return tags ?? (await byReleases(document, naming)) ?? commits;
}

/** The oldest and the newest of the named commits that the repository has. Runs will show which one is bad. */
async function outermost(
  names: string[],
  resolve: (name: string) => Promise<string | undefined>,
  repository: Repository,
  what: string,
): Promise<Named | undefined> {
  const ids = unique(await Promise.all(unique(names).slice(0, MAX_NAMED).map(resolve))).filter(
    (id) => id !== undefined,
  );
  let [oldest, newest] = [ids[0], ids[0]];
  for (const id of ids.slice(1)) {
    if (await precedes(repository, id, oldest ?? id)) oldest = id;
    else if (await precedes(repository, newest ?? id, id)) newest = id;
  }
  if (!newest) return undefined;
  return { good: oldest === newest ? undefined : oldest, bad: newest, unsure: true, source: `${what} in the report` };
}

/** Whether `one` is older than `other`: by ancestry or, on different branches, by date. */
async function precedes(repository: Repository, one: string, other: string): Promise<boolean> {
  const base = await repository.mergeBase(one, other);
  if (base === one || base === other) return base === one;
  const time = async (id: string): Promise<number> =>
    Date.parse((await repository.log(id, { limit: 1 }))[0]?.date ?? "");
  return (await time(one)) < (await time(other));
}

async function byReleases(document: Document, naming: Naming): Promise<Named | undefined> {
  const { pair, unsure } = releasesIn(document);
  const [good, bad] = await Promise.all(pair.map((version) => version && releaseCommit(version, naming, true)));
  const found = pair.filter((_, index) => [good, bad][index]);
  if (found.length === 0) return undefined;
  const names = listed(found.map((version) => `.NET ${version}`));
  return { good, bad, unsure, source: found.some(isPatch) ? names : `where ${names} left the default branch` };
}

/** The good release and the bad one. */
function releasesIn(document: Document): { pair: (string | undefined)[]; unsure?: boolean } {
  const { mentioned, working } = readVersions(document);
  const bads = mentioned.toSorted(compareVersions);
  const goods = working.toSorted(compareVersions);
  const [first, last] = [bads[0], bads.at(-1)];
  const before = goods.findLast((version) => first && compareVersions(version, first) < 0);
  const after = goods.find((version) => last && compareVersions(version, last) > 0);
  if (before || after) return { pair: before ? [before, first] : [after, last] };
  // "Slower on 10 than on 9" does not say that either release works, so the oldest and the newest are taken.
  const all = [...goods, ...bads].sort(compareVersions);
  const [oldest = "", newest = ""] = [all[0], all.at(-1)];
  if (majorOf(oldest) < majorOf(newest) || (oldest !== newest && [oldest, newest].every(isPatch)))
    return { pair: [oldest, newest], unsure: true };
  return { pair: last ? [`${majorOf(last) - 1}`, last] : [goods.at(-1), undefined] };
}

function isPatch(version?: string): boolean {
  return /^\d+\.\d+\.\d+/.test(version ?? "");
}

/** A version's tag, or where its release branch was cut. A library's own tags say nothing of a release of .NET. */
export async function releaseCommit(given: string, naming: Naming, ofDotnet = false): Promise<string | undefined> {
  const { repository, trunk, isRuntime } = naming;
  const version = given.replace(/^(v|\.?net)/i, "");
  const [, major, minor = "0"] = /^(\d+)(?:\.(\d+))?/.exec(version) ?? [];
  if (!major) return undefined;
  const branch = await repository.lookUp(`release/${major}.${minor}`);
  const cut = branch && (await repository.mergeBase(trunk, branch));
  if (cut && !isPatch(version)) return cut;
  if (ofDotnet && !isRuntime) return cut;
  const tags = versionTags(await repository.tags());
  return tags.find((tag) => compareVersions(tag.version, version) === 0)?.commit ?? cut;
}
