// All that is known of a bisect before anything is built.

import { libraryRecipe } from "../../engine/build/library-recipe.js";
import type { Recipe } from "../../engine/build/recipe.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { InputError } from "../../platform/support/errors.js";
import type { Report } from "../../report/report.js";
import { readAutofiler } from "../perf/read/autofiler.js";
import { libraryRuntime } from "../perf/sides.js";
import { type Ends, findEnds } from "./ends.js";
import { type Platform, platformOf, roomToBuild } from "./feasibility.js";
import { type BisectContext, type BisectOptions, readConfig } from "./options.js";
import { cluesOf } from "./ranking/clues.js";
import { declaringFiles, librariesOf, reachOf } from "./ranking/reach.js";
import type { Focus } from "./ranking/relevance.js";
import { libraryEnvironment } from "./scripts/library-environment.js";
import { RuntimeEnvironment } from "./scripts/runtime-environment.js";
import { RUNTIME_SCRIPT, scriptOf, scriptRecipe } from "./scripts/script.js";

export interface BisectPlan {
  report: Report;
  /** Over the repository's config. */
  options: BisectOptions;
  context: BisectContext;
  repository: Repository;
  preset: "library" | "runtime";
  ends: Ends;
  platform: Platform;
  /** What a library runs on, and what code is bound on before any build. */
  runtime: Runtime;
  /** It is worked out at the first call. */
  focus(): Promise<Focus>;
}

export async function planBisect(report: Report, given: BisectOptions, context: BisectContext): Promise<BisectPlan> {
  const { project, toolchain, progress } = context;
  if (!project) throw new InputError("usage", "A bisect needs a git repository.", "Name it with --repo.");
  const repository = await project.open();
  const trunk = await repository.defaultBranch().catch(() => "HEAD");
  const options = { ...(await readConfig(repository, trunk)), ...given };
  const files = await repository.files(trunk);
  const isRuntime = ["build.sh", "src/coreclr/", "src/libraries/"].every((start) =>
    files.some((file) => file.startsWith(start)),
  );
  const preset = options.preset ?? (isRuntime && !options.project ? "runtime" : "library");
  if (preset === "library" && (options.build === undefined) !== (options.output === undefined))
    throw new InputError("bad-config", "`bisect.build` and `bisect.output` go together.", "Give both or neither.");
  const naming = { repository, trunk, isRuntime: isRuntime || preset === "runtime", pull: project.pull };
  const ends = await findEnds(report, options, naming);
  const named = options.runtime ? await toolchain.catalogue.resolve([options.runtime], progress) : [];
  const runtime = await libraryRuntime(named, context);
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

export async function recipeFor(plan: BisectPlan): Promise<Recipe> {
  const { repository, options, context, preset, runtime } = plan;
  const { older, newer } = plan.ends.spans[0];
  const script = scriptOf(options, preset === "runtime" ? RUNTIME_SCRIPT : undefined);
  if (script && preset === "runtime") {
    const room = await roomToBuild(plan);
    return scriptRecipe(repository, script, new RuntimeEnvironment(repository, script, room, context));
  }
  if (script) return scriptRecipe(repository, script, libraryEnvironment(repository, script.output, context));
  const named = async (): Promise<string[]> => declaringFiles((await plan.focus()).reach);
  return libraryRecipe({ repository, config: options, runtime, ends: [newer, older], named }, context);
}
