// The engine's five ideas. Run a workload on a target to get an observation. Hold observations against expectations.
// Search along an axis.
import type { Runtime } from "../platform/runtimes/runtime.js";
import type { WebRequest } from "../report/requests.js";

export type { Expectation } from "../report/claims/expectation.js";
export type { Observation } from "./observation.js";

export const PROGRAM_FILE = "Program.cs";

/** How a workload is started. `DRIVERS` says what each needs. */
export type Driver = "console" | "tests" | "web" | "build";

/** How a workload is published, where it does not simply run on a runtime. */
export const MODES = ["aot", "trimmed", "single-file", "wasm"] as const;
export type Mode = (typeof MODES)[number];

export interface PackageChoice {
  id: string;
  /** In NuGet's notation: a bare version is the lowest that will do. Without it, the one that suits the runtime. */
  version?: string;
  /** Takes the package's assembly even where the runtime or a built library has one of its name. */
  pinned?: boolean;
  /** Leaves out its dependencies. */
  alone?: boolean;
  /** It moves with the library under study, to a version that fits. */
  companion?: boolean;
}

/** The switches of a build and a run. They have no order, so they make variants and not an axis. */
export interface RunSettings {
  optimize: boolean;
  /** Defines DEBUG, which is a switch apart from optimisation. */
  debug: boolean;
  configurationGenerator: boolean;
  env: Record<string, string>;
}

/** What runs: source, its packages, its driver, and the settings that its report states. */
export interface Workload extends RunSettings {
  source: string;
  /** Further source files by their paths. */
  helpers?: Record<string, string>;
  /** Data files by their names. They lie in the working folder and beside the program. */
  files?: Record<string, string>;
  /** Absent for a C# snippet, which Roslyn compiles. */
  builder?: { kind: "fsharp" | "vb" } | ProjectSource;
  /** What the `web` driver sends. */
  requests?: WebRequest[];
  driver: Driver;
  packages: PackageChoice[];
  aspnet: boolean;
  /** One C# version for all targets, so that a difference between them is not the compiler's. */
  language: string;
  /** Its identifiers and keywords. */
  words: string[];
  /** The first parts of the namespaces of the library under study, whose frames count as the framework's do. */
  libraryNamespaces?: string[];
  /** Its report speaks of a hang, so a run that does not end is looked into. */
  mayHang?: boolean;
  suppress: string[];
  checked: boolean;
  nullable: boolean;
  properties: Record<string, string | boolean>;
}

/** A reporter's own solution, which MSBuild builds as it is. */
export interface ProjectSource {
  kind: "project";
  /** In base64, by their paths. */
  files: Record<string, string>;
  /** The path of the project to run. */
  entry: string;
  /** The major version of .NET that it targets. */
  release: number;
}

/** One published version of a package. Its companions take the versions that fit it. */
export interface PublishedLibrary {
  kind: "package";
  id: string;
  version: string;
  companions: string[];
}

/** Assemblies that were built here, from a commit or a prototype. */
export interface BuiltLibrary {
  kind: "build";
  /** As sandboxes see it. */
  folder: string;
  /** Translations lie in a subfolder for each culture. */
  files: string[];
  /** Those of the assemblies that the repository itself made, where others came with them from packages. */
  own?: string[];
  /** The target framework that it was built for. */
  framework?: string;
  /** The release that it is or that it follows, which its companions must fit. */
  release?: Omit<PublishedLibrary, "kind">;
}

/** What a workload runs against. It is plain data, and is part of the key of every cached run. */
export interface Target {
  /** What the reader calls it: a version, a ref or a short commit id. */
  label: string;
  runtime: Runtime;
  library?: PublishedLibrary | BuiltLibrary;
  /** It comes after every version, as a branch does. */
  unreleased?: boolean;
  mode?: Mode;
  /** These go before the workload's own. */
  settings?: Partial<RunSettings>;
}

export interface Failure {
  /** A sentence. */
  failure: string;
  /** Nothing failed: the build is left for later. */
  deferred?: boolean;
}

/** Ordered points, each of which gives a target: .NET releases, a package's versions, or commits. */
export interface Axis {
  /** Oldest first. */
  points: readonly string[];
  target(point: string): Promise<Target | Failure>;
  /** Higher where a change is likelier to have come. It only orders the search. */
  suspicion?(point: string): number;
}

export function uses(workload: Workload, ...words: string[]): boolean {
  return words.some((word) => workload.words.includes(word));
}

export function onRuntime(runtime: Runtime, library?: Target["library"]): Target {
  return { label: runtime.version, runtime, ...(library && { library }) };
}

export function withSettings(target: Target, settings: Target["settings"]): Target {
  if (!settings) return target;
  return {
    ...target,
    settings: { ...target.settings, ...settings, env: { ...target.settings?.env, ...settings.env } },
  };
}

export function settingsOf(workload: Workload, { settings }: Pick<Target, "settings">): RunSettings {
  const { optimize, debug, configurationGenerator } = workload;
  return { optimize, debug, configurationGenerator, ...settings, env: { ...workload.env, ...settings?.env } };
}

/** Those that could be had. */
export function available(targets: (Target | Failure)[]): Target[] {
  return targets.filter((target) => "runtime" in target);
}
