// Runs a library's own build command, with packages from the feed.
import { describeRefusal } from "../../../engine/build/msbuild/failure.js";
import { runRestoring } from "../../../engine/build/msbuild/restore.js";
import { filesUnder, type Workspace } from "../../../engine/build/msbuild/workspace.js";
import { librariesIn } from "../../../engine/build/recipe.js";
import type { Context } from "../../../engine/context.js";
import { matchOf } from "../../../platform/git/paths.js";
import type { Repository } from "../../../platform/git/repository.js";
import { silent } from "../../../platform/support/progress.js";
import { quote } from "../../../platform/support/text.js";
import { type BuildEnvironment, failureFrom } from "./script.js";

export function libraryEnvironment(repository: Repository, output: string, context: Context): BuildEnvironment {
  let from: Workspace | undefined;
  let warm = false;
  return {
    makes: "library",
    identity: context.toolchain.sdk.version,
    isWarm: () => warm,
    async run(commit, commands, fresh) {
      const request = { repository, commit, from: fresh ? undefined : from, command: ["sh", "-ec", commands] };
      const { workspace, breach, refused, ...ending } = await runRestoring(request, { ...context, progress: silent });
      if (breach) return { failure: `The sandbox stopped the build (${breach}).` };
      if (refused.length > 0) return { failure: describeRefusal(refused) };
      if (ending.exitCode !== 0) return failureFrom(`${ending.stdout}\n${ending.stderr}`);
      [from, warm] = [workspace, true];
      const folders = [...workspace.made.keys()].flatMap((file) => matchOf(output, file) ?? []);
      const folder = folders.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).at(-1);
      const product = librariesIn(folder ? filesUnder(workspace.made, folder) : new Map());
      return product.size > 0 ? product : { failure: `The build left no assembly in ${quote(output)}.` };
    },
  };
}
