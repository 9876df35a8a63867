// .NET releases as targets: which ones a report is run on, and the axis of their patches.
import { unlessOffline } from "../../platform/nuget/feed.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { SetupError } from "../../platform/support/errors.js";
import { unique } from "../../platform/support/text.js";
import { compareVersions, majorOf, patchesOf } from "../../platform/support/versions.js";
import type { NamedVersions } from "../../report/versions.js";
import type { Context } from "../context.js";
import { type Axis, onRuntime, type Target } from "../model.js";

const MAX_NAMED = 3;

export interface Lineup {
  /** Oldest first. */
  versions: string[];
  /** Installs the runtime where it is missing. A report about a library needs only a few of them. */
  runtime(version: string): Promise<Runtime>;
  /** Where the bug is likeliest to show: the reported version, or the newest. */
  focus: Runtime;
  newest: Runtime;
}

export async function lineUp(named: string[] | undefined, versions: NamedVersions, context: Context): Promise<Lineup> {
  const { catalogue } = context.toolchain;
  const given = named ? await catalogue.resolve(named, context.progress) : [];
  const all = named ? given.map(({ version }) => version) : await withReported(versions, context);
  const known = new Map(given.map((one) => [one.version, Promise.resolve(one)]));
  function runtime(version: string): Promise<Runtime> {
    const found = known.get(version) ?? catalogue.ensure(version, context.progress);
    known.set(version, found);
    return found;
  }
  const last = all.at(-1);
  if (!last) throw new SetupError("no-runtimes", "No runtime is installed.", "Run `reprobot setup`.");
  const reported = versions.failing.toSorted(compareVersions).at(-1);
  const sameRelease = all.filter((version) => majorOf(version) === majorOf(reported ?? ""));
  // A patch that cannot be had is stood in for by the one before it.
  const nearest = sameRelease.findLast((version) => compareVersions(version, reported ?? "") <= 0) ?? sameRelease[0];
  const [focus, newest] = await Promise.all([runtime(nearest ?? last), runtime(last)]);
  return { versions: all, runtime, focus, newest };
}

export function allRuntimes({ versions, runtime }: Lineup): Promise<Runtime[]> {
  return Promise.all(versions.map(runtime));
}

async function withReported(
  { failing, working }: NamedVersions,
  { toolchain: { catalogue, feed } }: Context,
): Promise<string[]> {
  const defaults = await catalogue.defaultVersions();
  const missing = unique([...failing, ...working]).filter(
    (version) => /^\d+\.\d+\.\d+$/.test(version) && !defaults.includes(version),
  );
  const obtainable = missing.length === 0 || feed.offline ? catalogue.installed() : await catalogue.obtainable();
  const added = missing.filter((version) => obtainable.includes(version)).slice(0, MAX_NAMED);
  return [...defaults, ...added].sort(compareVersions);
}

/** The first and the newest served patch of each release that a report names without its patch. */
export async function endsOfReleases(
  { versions }: { versions: NamedVersions },
  { toolchain: { catalogue }, progress }: Context,
): Promise<Runtime[]> {
  const majors = unique(versions.failing.filter((version) => version.split(".").length < 3).map(majorOf)).slice(
    -MAX_NAMED,
  );
  const served = majors.length > 0 ? ((await unlessOffline(catalogue.available())) ?? catalogue.installed()) : [];
  const ends = unique(
    majors
      .map((major) => patchesOf(major, served))
      .flatMap((patches) => [...patches.slice(0, 1), ...patches.slice(-1)]),
  );
  const runtimes = await Promise.all(ends.map((version) => unlessOffline(catalogue.ensure(version, progress))));
  return runtimes.filter((runtime) => runtime !== undefined);
}

/** The patches of some releases. Each is installed when the search comes to it. */
export async function releaseAxis(
  releases: Runtime[],
  library: Target["library"],
  { toolchain, progress }: Context,
): Promise<Axis> {
  const obtainable = await toolchain.catalogue.obtainable();
  const patches = unique(releases.map(({ version }) => majorOf(version))).map((major) => patchesOf(major, obtainable));
  return {
    points: patches.flat().sort(compareVersions),
    // Most changes come with a release's first patch.
    suspicion: (version) => Number(patches.some(([first]) => first === version)),
    async target(version) {
      const runtime = await unlessFeedFails(toolchain.catalogue.ensure(version, progress));
      return runtime ? onRuntime(runtime, library) : { failure: `.NET ${version} could not be fetched.` };
    },
  };
}

/** For a patch that only narrows a finding. The page says which were not run. */
function unlessFeedFails<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof SetupError && error.code === "feed") return undefined;
    throw error;
  });
}
