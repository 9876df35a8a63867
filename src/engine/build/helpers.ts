// Our own code that runs beside a program. It is compiled for each release, once.
import { readFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { PLAIN_COMPILATION } from "../../platform/compiler/compiler-protocol.js";
import { frameworkAssets, lastOfEachName } from "../../platform/runtimes/reference-packs.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import type { Mount } from "../../platform/sandbox/spec.js";
import { SetupError } from "../../platform/support/errors.js";
import { contentHash } from "../../platform/support/hash.js";
import { bundled } from "../../platform/support/paths.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Toolchain } from "../../platform/toolchain.js";
import { onRuntime, type PackageChoice } from "../model.js";
import { resolvePackages } from "./packages.js";

const sources = new Map<string, string>();

export function guestSource(file: string): string {
  const text = sources.get(file) ?? readFileSync(bundled("dotnet/guest", file), "utf8");
  sources.set(file, text);
  return text;
}

export function guestSources(files: string[]): Record<string, string> {
  return Object.fromEntries(files.map((file) => [file, guestSource(file)]));
}

export interface Helper {
  name: string;
  /** Under `dotnet/guest`. */
  files: string[];
  packages?: PackageChoice[];
  /** It has no entry point. */
  library?: boolean;
}

export interface CompiledHelper {
  assembly: Buffer;
  /** The files of its packages. */
  libraries: Mount[];
}

export async function compileHelper(toolchain: Toolchain, runtime: Runtime, helper: Helper): Promise<CompiledHelper> {
  const { name, files, packages = [], library = false } = helper;
  const framework = await frameworkAssets(toolchain.packages, runtime, false);
  const graph = await resolvePackages(toolchain, packages, onRuntime(runtime), framework.references);
  const sources = guestSources(files);
  const folder = path.join(
    toolchain.home,
    "hooks",
    contentHash(name, sources, graph.references, majorOf(runtime.version)),
  );
  await ensureFolder(folder, async (partial) => {
    const references = lastOfEachName([...framework.references, ...graph.references]);
    const { assembly, diagnostics } = await toolchain.compiler.compile({
      ...PLAIN_COMPILATION,
      name,
      library,
      references,
      sources,
    });
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (!assembly)
      throw new SetupError("helper", `${name} does not build: ${error?.file}:${error?.line} ${error?.message}`);
    await writeFile(path.join(partial, "helper.dll"), assembly);
  });
  return { assembly: await readFile(path.join(folder, "helper.dll")), libraries: graph.libraries };
}
