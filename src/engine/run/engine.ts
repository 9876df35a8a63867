// Builds and runs programs for one job.
import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import type { Observation, ShownDiagnostic } from "../../features/repro/evidence.js";
import { type Build, COMPILER_LIMITS, type Compiler } from "../../platform/compiler/compiler.js";
import type { CompileRequest, Diagnostic } from "../../platform/compiler/compiler-protocol.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { frameworkAssets, lastOfEachName } from "../../platform/runtimes/reference-packs.js";
import { contentHash } from "../../platform/support/hash.js";
import { acquire } from "../../platform/support/pace.js";
import { majorOf, preprocessorSymbols } from "../../platform/support/versions.js";
import type { Toolchain } from "../../platform/toolchain.js";
import { CONFIGURATION_INTERCEPTORS, wantsGenerator } from "../build/generators.js";
import { guestSource } from "../build/helpers.js";
import { type PackageGraph, PackageUnavailable, resolvePackages } from "../build/packages.js";
import { PROGRAM_FILE, uses, type Workload } from "../model.js";
import { type Launch, launch } from "./launcher.js";

export const ASSEMBLY_NAME = "Repro";
const RECORDS_ON_3_1 = "namespace System.Runtime.CompilerServices { internal static class IsExternalInit { } }";

// One at a time and smaller, which bounds the memory of all compilers together.
const throwaways = pLimit(1);
const THROWAWAY_LIMITS = { ...COMPILER_LIMITS, memoryBytes: 250 * 1024 * 1024 };

// Keyed by content, so they serve every job of the process.
const builds = new LRUCache<string, Build>({
  maxSize: 32 * 1024 * 1024,
  sizeCalculation: ({ assembly, diagnostics }) => 512 * (diagnostics.length + 1) + (assembly?.length ?? 0),
});
const attempts = new LRUCache<string, Observation>({
  maxSize: 16 * 1024 * 1024,
  sizeCalculation: (attempt) => JSON.stringify(attempt).length,
});

export interface Built extends Build {
  program: Workload;
  graph: PackageGraph;
}

export interface RunOptions {
  /** Takes the result of an earlier run of the same program, if there is one. */
  reuse?: boolean;
  /** Builds for this runtime, and runs the result on the other. */
  builtFor?: Runtime;
  timeMs?: number;
  /** Additions for a diagnostic run. Its result is not kept for reuse. */
  watch?: Pick<Launch, "env" | "hooks" | "runner">;
}

export function errorsOf(build: { diagnostics: Diagnostic[] }): Diagnostic[] {
  return build.diagnostics.filter(({ severity }) => severity === "error");
}

export class Engine {
  private throwaway?: Promise<{ compiler: Compiler; release: () => void }>;

  constructor(
    readonly toolchain: Toolchain,
    readonly signal?: AbortSignal,
  ) {}

  async request(program: Workload, runtime: Runtime): Promise<{ request: CompileRequest; graph: PackageGraph }> {
    const framework = await frameworkAssets(this.toolchain.packages, runtime, program.aspnet);
    const graph = await resolvePackages(this.toolchain, program.packages, runtime, framework.references);
    const sources: Record<string, string> = { [PROGRAM_FILE]: program.source };
    if (program.entry === "tests") sources["TestRunner.cs"] = guestSource("TestRunner.cs");
    if (majorOf(runtime.version) < 5 && uses(program, "record", "init") && !uses(program, "IsExternalInit")) {
      sources["IsExternalInit.cs"] = RECORDS_ON_3_1;
    }
    const offered = lastOfEachName([...framework.generators, ...graph.generators]);
    const generators = offered.filter((file) => wantsGenerator(program, file));
    const request = {
      name: ASSEMBLY_NAME,
      sources,
      references: lastOfEachName([...framework.references, ...graph.references]),
      generators,
      features: {
        ...(program.configurationGenerator && { InterceptorsNamespaces: CONFIGURATION_INTERCEPTORS }),
        // It only warns, it is slow to start, and only warnings about generated code are shown.
        ...(generators.length === 0 && { "run-nullable-analysis": "never" }),
      },
      symbols: [...preprocessorSymbols(runtime.version), "TRACE", program.debug ? "DEBUG" : "RELEASE"],
      language: program.language,
      suppress: program.suppress,
      library: program.entry === "none",
      optimize: program.optimize,
      checked: program.checked,
      nullable: program.nullable,
    };
    return { request, graph };
  }

  async build(program: Workload, runtime: Runtime): Promise<Built> {
    this.signal?.throwIfAborted();
    const { request, graph } = await this.request(program, runtime);
    const key = contentHash(request);
    const foreign = request.generators.some((file) => graph.generators.includes(file));
    const build = builds.get(key) ?? (await (await this.compilerFor(foreign)).compile(request));
    builds.set(key, build);
    return { ...build, program, graph };
  }

  async run(program: Workload, runtime: Runtime, options: RunOptions = {}): Promise<Observation> {
    if (options.watch) return this.attempt(program, runtime, options);
    const key = contentHash(program, runtime, options.builtFor?.version, options.timeMs, this.toolchain.limits);
    const attempt = (options.reuse && attempts.get(key)) || (await this.attempt(program, runtime, options));
    attempts.set(key, attempt);
    return attempt;
  }

  async close(): Promise<void> {
    const throwaway = await this.throwaway;
    await throwaway?.compiler.close().finally(throwaway.release);
  }

  /** A package's generator is a stranger's code: it must not stay loaded in the compiler that other jobs use. */
  private async compilerFor(foreignGenerators: boolean): Promise<Compiler> {
    if (!foreignGenerators) return this.toolchain.compiler;
    this.throwaway ??= acquire(throwaways).then((release) => ({
      release,
      compiler: this.toolchain.newCompiler(THROWAWAY_LIMITS),
    }));
    return (await this.throwaway).compiler;
  }

  private async attempt(program: Workload, runtime: Runtime, options: RunOptions): Promise<Observation> {
    const idle = { runtime: runtime.version, output: "", durationMs: 0, diagnostics: [], packages: [] };
    let built: Built;
    try {
      built = await this.buildLeniently(program, options.builtFor ?? runtime);
    } catch (error) {
      if (!(error instanceof PackageUnavailable)) throw error;
      return { ...idle, outcome: "cannot-run", detail: error.message };
    }
    const facts = { ...idle, diagnostics: worthShowing(built.diagnostics), packages: built.graph.chosen };
    const [error] = errorsOf(built);
    if (!built.assembly) return { ...facts, outcome: "build-error", detail: `${error?.id}: ${error?.message}` };
    if (program.entry === "none") return { ...facts, outcome: "ok" };
    const { aspnet, properties } = built.program;
    // The diagnostic port slows each start, so only a program about events gets it.
    const traces = program.words.some((word) =>
      /^(Event(Source|Listener|Pipe)|DiagnosticsClient|Debugger$)/.test(word),
    );
    const env = {
      ...(traces || options.watch ? {} : { DOTNET_EnableDiagnostics: "0" }),
      ...program.env,
      ...options.watch?.env,
    };
    const limits = options.timeMs ? { timeMs: options.timeMs } : {};
    const app = { name: ASSEMBLY_NAME, assembly: built.assembly, libraries: built.graph.libraries, ...options.watch };
    const execution = await launch(this.toolchain, { ...app, runtime, aspnet, env, properties, limits }, this.signal);
    return { ...facts, ...execution };
  }

  /** Libraries move between the two frameworks, and a newer release's generators may write newer C#. */
  private async buildLeniently(program: Workload, runtime: Runtime): Promise<Built> {
    const first = await this.build(program, runtime);
    if (first.assembly) return first;
    const errors = errorsOf(first);
    const aspnet = program.aspnet || errors.some(({ id }) => id === "CS0234" || id === "CS0246");
    const language = errors.some(({ file }) => file !== PROGRAM_FILE) ? "preview" : program.language;
    const second = await this.build({ ...program, aspnet, language }, runtime);
    return errorsOf(second).length < errors.length ? second : first;
  }
}

function worthShowing(diagnostics: Diagnostic[]): ShownDiagnostic[] {
  return diagnostics
    .filter(({ severity, id, file }) => severity === "error" || !id.startsWith("CS") || file !== PROGRAM_FILE)
    .slice(0, 20)
    .map(({ id, severity, message, file, line }) => ({ id, severity, message, file, line }));
}
