// From an autofiler issue's filters to their classes in a cached clone of dotnet/performance.
import path from "node:path";
import { describeErrors } from "../../../engine/build/compilation.js";
import type { Context } from "../../../engine/context.js";
import type { Target } from "../../../engine/model.js";
import type { Engine } from "../../../engine/run/engine.js";
import { GitError } from "../../../platform/git/git.js";
import { Repository } from "../../../platform/git/repository.js";
import { MIB } from "../../../platform/sandbox/spec.js";
import { listed, quote, unique } from "../../../platform/support/text.js";
import { preprocessorSymbols } from "../../../platform/support/versions.js";
import type { Preparation } from "../benchmark.js";
import type { Reported } from "../evidence.js";
import { matches } from "../measure/cases.js";
import { filesOfFilter, MICRO, readSuite, type SuiteFile } from "./files.js";
import { Gathering } from "./gather.js";

const MAX_FILTERS = 4;
const MAX_FILES_OF_FILTER = 12;
const MAX_DATA = { bytes: 32 * MIB, files: 100 };

export async function suiteBenchmark(
  reported: Reported,
  filedAt: number | undefined,
  side: Target,
  engine: Engine,
): Promise<Preparation> {
  const [{ context }, { runtime }] = [engine, side];
  const repository = await openSuite(context);
  if (typeof repository === "string") return { status: "no-benchmark", reason: repository };
  const cases = reported.benchmarks.toSorted((a, b) => b.ratio - a.ratio).map(({ name }) => name);
  const worstFirst = unique([
    ...cases.flatMap((name) => reported.filters.find((filter) => matches(filter, name)) ?? []),
    ...reported.filters,
  ]);
  const wanted = worstFirst.slice(0, MAX_FILTERS);

  for (const commit of await commitsToTry(repository, filedAt)) {
    const suite = await readSuite(repository, commit, context.toolchain.compiler, preprocessorSymbols(runtime.version));
    const rootsOf = (filters: string[]): SuiteFile[] =>
      filters.flatMap((filter) => filesOfFilter(suite, filter).slice(0, MAX_FILES_OF_FILTER));
    const found = wanted.filter((filter) => rootsOf([filter]).length > 0);
    let failure: string | undefined;
    // One class that does not build must not stop the others.
    for (const filters of found.length > 1
      ? [found, ...found.map((filter) => [filter])]
      : found.map((filter) => [filter])) {
      const gathering = new Gathering(suite, side, engine);
      const errors = await gathering.gather(
        rootsOf(filters),
        filters.flatMap((filter) => filter.split(/\W/)),
      );
      failure ??=
        errors.length > 0
          ? `${listed(filters.map((filter) => quote(filter)))} does not build on ${runtime.version}: ${quote(describeErrors(errors), 300)}.`
          : undefined;
      if (errors.length > 0) continue;
      const { workload } = gathering;
      const files = [...gathering.files.values()];
      const repairs = [
        `Took ${some(files.map((file) => path.basename(file.path)))} from dotnet/performance at ${commit.slice(0, 10)}`,
        ...(gathering.dropped.length > 0
          ? [`Dropped what does not build on ${runtime.version}: ${some(gathering.dropped)}`]
          : []),
        ...(filters.length < worstFirst.length
          ? [`Left out ${some(worstFirst.filter((filter) => !filters.includes(filter)))}`]
          : []),
      ];
      const data = await dataOf(repository, commit, files);
      return {
        status: "ready",
        benchmark: { origin: "suite", workload, data, filters, reported: cases, repairs },
      };
    }
    if (failure) return { status: "build-failed", reason: failure };
  }
  return { status: "no-benchmark", reason: `dotnet/performance has no class for ${some(wanted) || "this report"}.` };
}

/** The clone, or why there is none. Git's own message is left out, since the address may hold a secret. */
async function openSuite({ toolchain, settings, progress, signal }: Context): Promise<Repository | string> {
  const url = settings.performanceRepo;
  if (settings.offline && !path.isAbsolute(url))
    return "The benchmarks are in dotnet/performance, which is not fetched while offline.";
  progress("Fetching dotnet/performance");
  try {
    return await Repository.mirror(toolchain.home, "dotnet-performance", { url }, signal);
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    return "The benchmarks are in dotnet/performance, and git could not fetch it from the address in `REPROBOT_PERFORMANCE_REPO`.";
  }
}

/**
 * The commit from when the issue was filed comes first: it has the reported cases, and builds on releases of that time.
 */
async function commitsToTry(repository: Repository, filedAt?: number): Promise<string[]> {
  const log = await repository.log(await repository.defaultBranch(), {
    firstParent: true,
    limit: filedAt ? undefined : 1,
  });
  const then = log.find(({ date }) => filedAt !== undefined && Date.parse(date) <= filedAt);
  return unique([then, log[0]].flatMap((commit) => commit?.id ?? []));
}

/** The data files that the sources mention by name or by folder. */
async function dataOf(repository: Repository, commit: string, files: SuiteFile[]): Promise<Record<string, string>> {
  const text = files.map(({ source }) => source).join("\n");
  const areas = unique(files.map((file) => file.path.split("/").slice(0, 5).join("/"))).filter((area) =>
    area.startsWith(`${MICRO}/`),
  );
  const entries = areas.length > 0 ? await repository.entries(commit, areas) : [];
  const isNamed = (file: string): boolean =>
    text.includes(path.parse(file).name) || text.includes(`"${path.basename(path.dirname(file))}"`);
  let room = MAX_DATA.bytes;
  const wanted = entries
    .filter((entry) => !/\.(cs|md|csproj)$/.test(entry.path) && entry.kind !== "link" && isNamed(entry.path))
    .sort((a, b) => a.size - b.size)
    .slice(0, MAX_DATA.files)
    .filter(({ size }) => {
      room -= size;
      return room >= 0;
    });
  return Object.fromEntries(
    [...(await repository.read(wanted))].map(([file, { content }]) => [
      path.relative(MICRO, file),
      content.toString("base64"),
    ]),
  );
}

function some(names: string[]): string {
  const distinct = unique(names);
  return listed([
    ...distinct.slice(0, 6).map((name) => quote(name)),
    ...(distinct.length > 6 ? [`${distinct.length - 6} more`] : []),
  ]);
}
