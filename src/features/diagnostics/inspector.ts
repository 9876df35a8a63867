// The program that reads dumps, traces and logs in the sandbox. It is ClrMD and TraceEvent behind a little C# of ours.

import { compileHelper } from "../../engine/build/helpers.js";
import { APP_FOLDER } from "../../engine/build/packages.js";
import { dotnetMounts } from "../../platform/host/sdk.js";
import { CORE } from "../../platform/runtimes/runtime-install.js";
import type { SandboxSpec } from "../../platform/sandbox/spec.js";
import type { Progress } from "../../platform/support/progress.js";
import type { Toolchain } from "../../platform/toolchain.js";

const INSPECTOR = {
  name: "Inspector",
  files: ["Program", "Tallies", "DumpReader", "Locks", "LogReaders", "TraceReader"].map(
    (name) => `inspector/${name}.cs`,
  ),
  packages: [
    { id: "Microsoft.Diagnostics.Runtime", version: "4.2.750101" },
    { id: "Microsoft.Diagnostics.Tracing.TraceEvent", version: "3.2.8" },
  ],
};
const RELEASE = "10";
const FOLDER = "/inspector";

/** The mounts and files that put the inspector under /inspector, with a runtime of its own. */
export async function inspectorFiles(
  toolchain: Toolchain,
  progress: Progress,
): Promise<Pick<SandboxSpec, "mounts" | "files">> {
  const runtime = await toolchain.catalogue.resolveOne(RELEASE, progress);
  const { assembly, libraries } = await compileHelper(toolchain, runtime, INSPECTOR);
  const config = { runtimeOptions: { framework: { name: CORE, version: `${RELEASE}.0.0` } } };
  const mounts = [...dotnetMounts(toolchain.sdk, runtime.sharedFolder), ...libraries];
  return {
    mounts: mounts.map(({ source, target }) => ({ source, target: FOLDER + target })),
    files: {
      [`${FOLDER}${APP_FOLDER}/Inspector.dll`]: assembly,
      [`${FOLDER}${APP_FOLDER}/Inspector.runtimeconfig.json`]: JSON.stringify(config),
    },
  };
}
