// Runs a build command on a commit, and again where its restore lacked packages that may be fetched.
import { SetupError } from "../../../platform/support/errors.js";
import type { Context } from "../../context.js";
import { steersRestore } from "./evaluate.js";
import { fillFeed, isSettled } from "./folder-feed.js";
import { type Want, wantedByRestore, wantedSdks } from "./wanted.js";
import { type BuildCommand, type CommandResult, runInWorkspace } from "./workspace.js";

export interface RestoredResult extends CommandResult {
  /** Packages that the restore lacked and that the allow list does not name. */
  refused: string[];
}

// SDKs, then packages, then the packages of a script's later restores.
const MAX_FILLS = 4;
const LACKING = /\b(NU110[1-3]|NU160[13]|NU1212)\b/;
// A restore skips the imports that it cannot find, and then misses its own target.
const LACKING_SDK = /\bMSB4236\b|Could not resolve SDK|MSB4057: The target "Restore"/;

/** With `keep`, name the `obj` folders too: they tell which packages are wanted. */
export async function runRestoring(request: BuildCommand, context: Context): Promise<RestoredResult> {
  for (let fills = 0; ; fills++) {
    const result = await runInWorkspace(request, context);
    const wanted = fills < MAX_FILLS ? await unmet(request, result, context) : [];
    const { added, refused } = await fillFeed(wanted, result.workspace.commits, context).catch((error: unknown) => {
      // A build that did with the versions at hand is better than none.
      if (error instanceof SetupError && result.exitCode === 0) return { added: 0, refused: [] };
      throw error;
    });
    // Another job may have fetched them meanwhile, and then one more try is due.
    const arrived = fills === 0 && /\berror NU110[1-3]\b/.test(result.stdout) && refused.length === 0;
    if (added === 0 && !arrived) return { ...result, refused: result.exitCode === 0 ? [] : refused };
  }
}

/** Nothing where the restore had all that it wanted, and not merely a near version. */
async function unmet(request: BuildCommand, result: CommandResult, { toolchain }: Context): Promise<Want[]> {
  const { repository, commit, paths } = request;
  const said = result.stdout + result.stderr;
  const wanted = wantedByRestore(result.workspace.made);
  if (LACKING_SDK.test(said)) {
    const entries = (await repository.entries(commit, paths)).filter(({ path }) => steersRestore(path));
    return [...wantedSdks(await repository.read(entries)), ...wanted];
  }
  if (LACKING.test(said)) return wanted;
  const folder = await toolchain.packages.feedFolder();
  return request.packages || wanted.every((want) => want.optional || isSettled(folder, want)) ? [] : wanted;
}
