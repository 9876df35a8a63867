// What the compiler is asked for a workload on a target. This is the one way to compile against a library.
import type { CompileRequest, Diagnostic } from "../../platform/compiler/compiler-protocol.js";
import { frameworkAssets, lastOfEachName } from "../../platform/runtimes/reference-packs.js";
import { contentHash } from "../../platform/support/hash.js";
import { quote } from "../../platform/support/text.js";
import { majorOf, preprocessorSymbols } from "../../platform/support/versions.js";
import type { Context } from "../context.js";
import { type PackageChoice, PROGRAM_FILE, settingsOf, type Target, uses, type Workload } from "../model.js";
import { loadsOn, supplies } from "./built-library.js";
import { DRIVERS } from "./drivers.js";
import { CONFIGURATION_INTERCEPTORS, wantsGenerator } from "./generators.js";
import { guestSources } from "./helpers.js";
import {
  APP_FOLDER,
  lastOfEachTarget,
  type PackageGraph,
  PackageUnavailable,
  resolvePackages,
  sameId,
} from "./packages.js";

export const ASSEMBLY_NAME = "Repro";
const RECORDS_ON_3_1 = "namespace System.Runtime.CompilerServices { internal static class IsExternalInit { } }";

export interface Compilation {
  request: CompileRequest;
  graph: PackageGraph;
}

export async function compilationOf(context: Context, workload: Workload, target: Target): Promise<Compilation> {
  const { toolchain } = context;
  const { runtime } = target;
  const settings = settingsOf(workload, target);
  const driver = DRIVERS[workload.driver];
  const framework = await frameworkAssets(toolchain.packages, runtime, workload.aspnet);
  const graph = await graphOf(context, workload.packages, target, framework.references);
  const sources = { [PROGRAM_FILE]: workload.source, ...workload.helpers, ...guestSources(driver.sources) };
  const lacksRecords =
    majorOf(runtime.version) < 5 && uses(workload, "record", "init") && !uses(workload, "IsExternalInit");
  const offered = lastOfEachName([...framework.generators, ...graph.generators]);
  const generators = offered.filter((file) => wantsGenerator({ ...workload, ...settings }, file));
  const request = {
    name: ASSEMBLY_NAME,
    sources: lacksRecords ? { ...sources, "IsExternalInit.cs": RECORDS_ON_3_1 } : sources,
    references: lastOfEachName([...framework.references, ...graph.references]),
    generators,
    features: {
      ...(settings.configurationGenerator && { InterceptorsNamespaces: CONFIGURATION_INTERCEPTORS }),
      // Nullable analysis only warns and is slow to start, and only warnings about generated code are shown.
      ...(generators.length === 0 && { "run-nullable-analysis": "never" }),
    },
    symbols: [...preprocessorSymbols(runtime.version), "TRACE", settings.debug ? "DEBUG" : "RELEASE"],
    language: workload.language,
    suppress: workload.suppress,
    library: !driver.executes,
    optimize: settings.optimize,
    checked: workload.checked,
    nullable: workload.nullable,
  };
  return { request, graph };
}

// Before .NET 6, a patch could raise an assembly's version.
const PATCH_OF_PACK = /(\.app\.ref\/(?:[6-9]|\d\d)\.\d)\.\d+\//g;

/** The patches of one release have the same API, so they share a build unless one of their generators takes part. */
export function buildKey({ references, ...request }: CompileRequest): string {
  return contentHash(request, references.join("\n").replace(PATCH_OF_PACK, "$1/"));
}

/** A built library's files take the place of the framework's and the packages' of the same name. */
export async function graphOf(
  context: Context,
  packages: PackageChoice[],
  target: Target,
  framework: string[],
): Promise<PackageGraph> {
  const { toolchain, allowedPackages } = context;
  const { library, runtime } = target;
  if (library?.kind !== "build") return resolvePackages(toolchain, packages, target, framework, allowedPackages);
  if (!loadsOn(library, runtime))
    throw new PackageUnavailable("package", `It was built for ${quote(library.framework ?? "")}.`);
  const needed = packages.filter(({ id, pinned }) => pinned || !supplies(target, id));
  const graph = await resolvePackages(toolchain, needed, target, framework, allowedPackages);
  const { folder } = library;
  const files = library.files.filter((file) => !needed.some(({ id }) => sameId(file, `${id}.dll`)));
  const assemblies = files.filter((file) => /^[^/]+\.dll$/.test(file));
  const own = assemblies.filter((file) => library.own?.includes(file) ?? true).map((file) => `${folder}/${file}`);
  const mounts = files.map((file) => ({
    source: toolchain.packages.onHost(`${folder}/${file}`),
    target: `${APP_FOLDER}/${file}`,
  }));
  return {
    ...graph,
    own: lastOfEachName([...graph.own, ...own]),
    references: lastOfEachName([...graph.references, ...assemblies.map((file) => `${folder}/${file}`)]),
    libraries: lastOfEachTarget([...graph.libraries, ...mounts]),
  };
}

export function errorsOf(build: { diagnostics: Diagnostic[] }): Diagnostic[] {
  return build.diagnostics.filter(({ severity }) => severity === "error");
}

export function describeErrors([first, ...others]: Diagnostic[]): string {
  return `${first?.id}: ${first?.message}${others.length > 0 ? ` (and ${others.length} more)` : ""}`;
}
