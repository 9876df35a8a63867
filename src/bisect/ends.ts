// The two commits to search between: those that were given, or else those that the report names.
import type { Project } from "../checkout/project.js";
import type { Repository } from "../checkout/repository.js";
import { compareVersions } from "../dotnet/versions.js";
import { readVersions } from "../issue/claims/versions.js";
import { type Document, proseOf, readDocument } from "../issue/document.js";
import type { Report } from "../issue/report.js";
import { readAutofiler } from "../perf/read/autofiler.js";
import { InputError } from "../support/errors.js";
import { quote, unique } from "../support/text.js";

const MOST_NAMED = 12;
const COMMIT = /(?<![\w-])[\da-f]{7,40}(?![\w-])/g;
const VERSION = /(?<![\w.])v?(\d{1,4}(?:\.\d{1,5}){1,3}(?:-[a-z]+(?:\.?\d+)*)?)(?!\.?\w)/gi;
const OF_DOTNET = /(?:(?:\.|\b)(?:dot)?net(?: ?core)?|\bsdk|\bruntime)[ :v]{0,3}\d[\w.-]*/gi;

/** `older` is an ancestor of `newer`. */
export interface Span {
  older: string;
  newer: string;
  /** The end that is said to have the problem, where that is known. */
  bad?: "older" | "newer";
}

export interface Ends {
  /** Two where the ends lie on different branches, since the change may be on either. The likelier is first. */
  spans: [Span, ...Span[]];
  /** Completes "The ends are …". */
  source: string;
}

interface Named {
  good?: string;
  bad?: string;
  /** The report does not say which is which. */
  unsure?: boolean;
  source: string;
}

export interface Naming {
  repository: Repository;
  /** The default branch. */
  trunk: string;
  /** Its releases are those of .NET. */
  isRuntime: boolean;
  pull?: Project["pull"];
}

export async function findEnds(report: Report, given: { good?: string; bad?: string }, naming: Naming): Promise<Ends> {
  const { repository, trunk } = naming;
  const own = async (ref?: string): Promise<string | undefined> =>
    ref && ((await known(repository, ref)) ?? (await releaseCommit(ref, naming)) ?? repository.resolve(ref));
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
    const problem = good && bad ? "Both ends are the same commit." : "The report names no range of this repository.";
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

async function namedBy(report: Report, naming: Naming): Promise<Named | undefined> {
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
  const commits = await outermost(hashes, (hash) => known(repository, hash), repository, "the commits");
  if (commits?.good) return commits;
  const versions = isRuntime ? [] : [...prose.replace(OF_DOTNET, "").matchAll(VERSION)].map((match) => match[1] ?? "");
  const tags = await outermost(versions, (version) => releaseCommit(version, naming), repository, "the versions");
  return tags ?? (await byReleases(document, naming)) ?? commits;
}

/** The oldest and the newest of those that the repository has. Runs will show which has the problem. */
async function outermost(
  names: string[],
  resolve: (name: string) => Promise<string | undefined>,
  repository: Repository,
  what: string,
): Promise<Named | undefined> {
  const ids = unique(await Promise.all(unique(names).slice(0, MOST_NAMED).map(resolve))).filter(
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

/** On different branches, the one that was committed first. */
async function precedes(repository: Repository, one: string, other: string): Promise<boolean> {
  const base = await repository.mergeBase(one, other);
  if (base === one || base === other) return base === one;
  const time = async (id: string): Promise<number> =>
    Date.parse((await repository.log(id, { limit: 1 }))[0]?.date ?? "");
  return (await time(one)) < (await time(other));
}

async function byReleases(document: Document, naming: Naming): Promise<Named | undefined> {
  const { failing, working } = readVersions(document);
  // Beside a configuration the versions in the prose are left out, and one of them may be the base.
  const told = readVersions({
    ...document,
    parts: document.parts.filter(({ section }) => section !== "configuration"),
  });
  const [bads, goods] = [unique([...failing, ...told.failing]), [...working]].map((all) => all.sort(compareVersions));
  const [first, last] = [bads?.[0], bads?.at(-1)];
  const before = goods?.findLast((version) => !first || compareVersions(version, first) < 0);
  const after = goods?.find((version) => last && compareVersions(version, last) > 0);
  // "Slower on 10 than on 9" calls neither release working.
  const pair = before ? [before, first] : after ? [after, last] : [first === last ? undefined : first, last];
  const [good, bad] = await Promise.all(pair.map((version) => version && releaseCommit(version, naming, true)));
  if (!good && !bad) return undefined;
  const source = `where ${pair
    .filter((_, index) => [good, bad][index])
    .map((version) => `.NET ${version}`)
    .join(" and ")} left the default branch`;
  return { good, bad, unsure: !before && !after, source: pair.some(isPatch) ? "the releases in the report" : source };
}

function isPatch(version?: string): boolean {
  return /^\d+\.\d+\.\d+/.test(version ?? "");
}

/** A version's tag, or where its release branch was cut. A library's own tags say nothing of a release of .NET. */
async function releaseCommit(given: string, naming: Naming, ofDotnet = false): Promise<string | undefined> {
  const { repository, trunk, isRuntime } = naming;
  const version = given.replace(/^(v|\.?net)/i, "");
  const [, major, minor = "0"] = /^(\d+)(?:\.(\d+))?/.exec(version) ?? [];
  if (!major) return undefined;
  const branch = await known(repository, `release/${major}.${minor}`);
  const cut = branch && (await repository.mergeBase(trunk, branch));
  if (cut && !isPatch(version)) return cut;
  const forms = ofDotnet && !isRuntime ? [] : [version, `${version}.0`, `${version}.0.0`];
  for (const tag of forms.flatMap((form) => [`v${form}`, form])) {
    const commit = await known(repository, `refs/tags/${tag}`);
    if (commit) return commit;
  }
  return cut;
}

function known(repository: Repository, ref: string): Promise<string | undefined> {
  return repository.resolve(ref).catch((error: unknown) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
}
