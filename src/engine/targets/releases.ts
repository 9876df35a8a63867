// Which runtimes a report is run on.

import type { ReproContext } from "../../features/repro/options.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { SetupError } from "../../platform/support/errors.js";
import { compareVersions, majorOf } from "../../platform/support/versions.js";
import type { NamedVersions } from "../../report/versions.js";

const MAX_NAMED = 3;

export interface Lineup {
  /** Oldest first. */
  runtimes: Runtime[];
  /** Where the bug is likeliest to show: the reported version, or the newest. */
  focus: Runtime;
  newest: Runtime;
}

export async function lineUp(
  named: string[] | undefined,
  versions: NamedVersions,
  context: ReproContext,
): Promise<Lineup> {
  const { catalogue } = context.toolchain;
  const runtimes = named ? await catalogue.resolve(named, context.progress) : await withReported(versions, context);
  const newest = runtimes.at(-1);
  if (!newest) throw new SetupError("no-runtimes", "No runtime is installed.", "Run `reprobot setup`.");
  const reported = versions.failing.toSorted(compareVersions).at(-1);
  const sameRelease = runtimes.filter(({ version }) => majorOf(version) === majorOf(reported ?? ""));
  // A patch that cannot be had is stood in for by the one before it.
  const focus = sameRelease.findLast(({ version }) => compareVersions(version, reported ?? "") <= 0) ?? sameRelease[0];
  return { runtimes, focus: focus ?? newest, newest };
}

async function withReported(
  { failing, working }: NamedVersions,
  { toolchain: { catalogue }, progress }: ReproContext,
): Promise<Runtime[]> {
  const runtimes = await catalogue.defaults(progress);
  const missing = [...failing, ...working].filter(
    (version) => /^\d+\.\d+\.\d+$/.test(version) && !runtimes.some((other) => other.version === version),
  );
  const obtainable = missing.length > 0 ? await catalogue.obtainable() : [];
  for (const version of missing.filter((version) => obtainable.includes(version)).slice(0, MAX_NAMED)) {
    try {
      runtimes.push(await catalogue.ensure(version, progress));
    } catch (error) {
      // The verdict says which reported version was not run.
      if (!(error instanceof SetupError && error.code === "feed")) throw error;
    }
  }
  return runtimes.sort((a, b) => compareVersions(a.version, b.version));
}
