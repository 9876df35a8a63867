// What is compared with what: runtimes, private builds, or the two ends of a change.
import { statSync } from "node:fs";
import path from "node:path";
import type { Context } from "../../engine/context.js";
import type { Target } from "../../engine/model.js";
import type { GitProject } from "../../platform/git/project.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError, SetupError } from "../../platform/support/errors.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Report } from "../../report/report.js";
import type { PerfOptions } from "./options.js";
import { chooseReleases } from "./read/releases.js";

/**
 * Whether two commits are to be compared. The bot passes a repository with every issue, so that alone does not decide.
 */
export function comparesBuilds(report: Report, options: PerfOptions, project?: GitProject): boolean {
  const named = [options.base, options.head, options.project].some((value) => value !== undefined);
  if (named && !project)
    throw new InputError("usage", "--base, --head and --project need a repository.", "Name it with --repo.");
  if (named && (options.package || options.versions))
    throw new InputError("usage", "Compare either versions or commits, not both.");
  return (
    project !== undefined &&
    !options.package &&
    !options.versions &&
    (named || project.pull !== undefined || report.number === undefined)
  );
}

/** The runtimes in the order given. One that is named twice is listed twice. */
export async function namedRuntimes(
  { runtimes = [], coreRun = [] }: PerfOptions,
  { toolchain, progress }: Context,
): Promise<Runtime[]> {
  const folders = coreRun.map((given) =>
    statSync(given, { throwIfNoEntry: false })?.isFile() ? path.dirname(path.resolve(given)) : path.resolve(given),
  );
  const found: Runtime[] = [];
  for (const name of [...runtimes, ...folders]) found.push(await toolchain.catalogue.resolveOne(name, progress));
  return found;
}

export async function runtimeSides(
  named: Runtime[],
  report: Report,
  context: Context,
): Promise<{ sides: Target[]; notes: string[] }> {
  const { catalogue } = context.toolchain;
  const [first] = named;
  let runtimes = named;
  let note: string | undefined;
  if (first && named.length === 1) {
    if (!first.build)
      throw new InputError(
        "bad-option",
        "A comparison takes two or more runtimes, the base first.",
        "Write it like --runtimes 8,9.",
      );
    const major = Math.min(majorOf(first.version), majorOf((await catalogue.obtainable()).at(-1) ?? ""));
    runtimes = [...(await catalogue.resolve([major === 3 ? "3.1" : `${major}`], context.progress)), first];
    note = "The base is the release that is nearest to the private build.";
  } else if (!first) {
    const releases = chooseReleases(report, await catalogue.obtainable());
    if (!releases)
      throw new SetupError("no-runtimes", "Fewer than two releases are installed.", "Run `reprobot setup`.");
    runtimes = await namedRuntimes({ runtimes: releases.names }, context);
    note = releases.note;
  }
  const sides = runtimes.map((runtime, index) => {
    const earlier = runtimes.slice(0, index).filter(({ version }) => version === runtime.version).length;
    return { runtime, label: earlier > 0 ? `${runtime.version} (${earlier + 1})` : runtime.version };
  });
  const slow = runtimes.filter(({ build }) => build && !/^release$/i.test(build.flavor));
  return {
    sides,
    notes: [
      ...(note ? [note] : []),
      ...slow.map(({ version, build }) => `${version} is a ${build?.flavor} build, whose own checks make it slow.`),
    ],
  };
}
