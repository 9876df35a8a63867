// The program that reads dumps, traces and logs in the sandbox. It is ClrMD and TraceEvent behind a little C# of ours.
import { copyFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { guestSource } from "../../engine/build/helpers.js";
import { resolvePackages } from "../../engine/build/packages.js";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { PLAIN_COMPILATION } from "../../platform/compiler/compiler-protocol.js";
import { dotnetMounts } from "../../platform/host/sdk.js";
import { frameworkAssets, lastOfEachName } from "../../platform/runtimes/reference-packs.js";
import { CORE } from "../../platform/runtimes/runtime-install.js";
import type { Mount } from "../../platform/sandbox/spec.js";
import { SetupError } from "../../platform/support/errors.js";
import { contentHash } from "../../platform/support/hash.js";
import type { Progress } from "../../platform/support/progress.js";
import type { Toolchain } from "../../platform/toolchain.js";

const PACKAGES = [
  { id: "Microsoft.Diagnostics.Runtime", version: "4.2.750101" },
  { id: "Microsoft.Diagnostics.Tracing.TraceEvent", version: "3.2.8" },
];
const SOURCES = ["Program", "Tallies", "DumpReader", "Locks", "LogReaders", "TraceReader"];
const RELEASE = "10";

/** Builds it once, and lays it out under /inspector with a runtime of its own. */
export async function inspectorMounts(toolchain: Toolchain, progress: Progress): Promise<Mount[]> {
  const { catalogue, packages, compiler } = toolchain;
  const [runtime] = await catalogue.resolve([RELEASE], progress);
  if (!runtime) throw new Error("No runtime was resolved.");
  const sources = Object.fromEntries(SOURCES.map((name) => [`${name}.cs`, guestSource(`inspector/${name}.cs`)]));
  const folder = path.join(toolchain.home, "hooks", `inspector-${contentHash(sources, PACKAGES)}`);
  await ensureFolder(folder, async (partial) => {
    progress("Building the reader of dumps and traces");
    const framework = await frameworkAssets(packages, runtime, false);
    const graph = await resolvePackages(toolchain, PACKAGES, runtime, framework.references);
    for (const { source } of graph.libraries) await copyFile(source, path.join(partial, path.basename(source)));
    const references = lastOfEachName([...framework.references, ...graph.references]);
    const request = { ...PLAIN_COMPILATION, name: "Inspector", references, sources };
    const { assembly, diagnostics } = await compiler.compile(request);
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    const said = errors.map(({ file, line, message }) => `${file}(${line}): ${message}`).join("\n");
    if (!assembly) throw new SetupError("inspector", `The reader of dumps and traces does not build: ${said}`);
    const config = { runtimeOptions: { framework: { name: CORE, version: `${RELEASE}.0.0` } } };
    await writeFile(path.join(partial, "Inspector.dll"), assembly);
    await writeFile(path.join(partial, "Inspector.runtimeconfig.json"), JSON.stringify(config));
  });
  const mounts = [...dotnetMounts(toolchain.sdk, runtime.sharedFolder), { source: folder, target: "/app" }];
  return mounts.map(({ source, target }) => ({ source, target: `/inspector${target}` }));
}
