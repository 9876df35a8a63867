// All that is known of a bisect before anything is built.

import { isRuntimeRepository } from "../../engine/build/runtime-repository.js";
import type { Context } from "../../engine/context.js";
import { libraryRuntime } from "../../engine/targets/commits.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError } from "../../platform/support/errors.js";
import type { Report } from "../../report/report.js";
import { readAutofiler } from "../perf/index.js";
import { type Ends, findEnds } from "./ends.js";
import { type BisectOptions, readConfig } from "./options.js";
import { type Platform, platformOf } from "./platform.js";
import { cluesOf } from "./ranking/clues.js";
import { librariesOf, reachOf } from "./ranking/reach.js";
import type { Focus } from "./ranking/relevance.js";

export interface BisectPlan {
  report: Report;
  /** The given options, merged over the repository's config. */
  options: BisectOptions;
  context: Context;
  repository: Repository;
  preset: "library" | "runtime";
  ends: Ends;
  platform: Platform;
  /** The runtime that a library runs on. Before any build, the code's API calls are resolved against it too. */
  runtime: Runtime;
  /** What the ranking of commits looks for. It is computed at the first call. */
  focus(): Promise<Focus>;
}

export async function planBisect(report: Report, given: BisectOptions, context: Context): Promise<BisectPlan> {
  const { project, toolchain } = context;
  if (!project) throw new InputError("usage", "A bisect needs a git repository.", "Name it with --repo.");
  const repository = await project.open();
  const trunk = await repository.defaultBranch().catch(() => "HEAD");
  const options = { ...(await readConfig(repository, trunk)), ...given };
  const isRuntime = await isRuntimeRepository(repository, trunk);
  const preset = options.preset ?? (isRuntime && !options.project ? "runtime" : "library");
  if (preset === "library" && (options.build === undefined) !== (options.output === undefined))
    throw new InputError("bad-config", "`bisect.build` and `bisect.output` go together.", "Give both or neither.");
  const naming = { repository, trunk, isRuntime: isRuntime || preset === "runtime", pull: project.pull };
  const ends = await findEnds(report, options, naming);
  const runtime = await libraryRuntime(options.runtime, context);
  const platform = platformOf(report);

  async function findFocus(): Promise<Focus> {
    const clues = await cluesOf(report, context, naming.isRuntime ? runtime : undefined);
    const reach = await reachOf(repository, ends.spans[0].newer, clues.names, toolchain.compiler);
    const has = (...names: string[]): boolean => names.some((name) => platform.differences.includes(name));
    return {
      ...clues,
      reach,
      homes: [...clues.homes, ...librariesOf(reach)],
      paths: options.paths ?? [],
      architecture:
        readAutofiler(report)?.architecture?.toLowerCase() ?? (has("arm64", "macOS") ? "arm64" : process.arch),
      os: has("Windows") ? "windows" : "unix",
      engine: has("Mono", "WebAssembly") ? "mono" : "coreclr",
    };
  }
  let focus: Promise<Focus> | undefined;
  return {
    report,
    options,
    context,
    repository,
    preset,
    ends,
    platform,
    runtime,
    focus: () => (focus ??= findFocus()),
  };
}
