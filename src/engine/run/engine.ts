// Runs a workload on a target to get an observation.
import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import { type Build, COMPILER_LIMITS, type Compiler, CompilerGaveUp } from "../../platform/compiler/compiler.js";
import type { Diagnostic } from "../../platform/compiler/compiler-protocol.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import type { RunSandbox } from "../../platform/sandbox/pool.js";
import { contentHash } from "../../platform/support/hash.js";
import { acquire, inTurn } from "../../platform/support/pace.js";
import type { Toolchain } from "../../platform/toolchain.js";
import { ASSEMBLY_NAME, buildKey, type Compilation, compilationOf, errorsOf } from "../build/compilation.js";
import { DRIVERS } from "../build/drivers.js";
import { OtherBuilders } from "../build/other-builders.js";
import { APP_FOLDER, type PackageGraph, PackageUnavailable } from "../build/packages.js";
import type { ProjectOutput } from "../build/reporters-project.js";
import type { Context } from "../context.js";
import { PROGRAM_FILE, settingsOf, type Target, type Workload } from "../model.js";
import type { Observation, ShownDiagnostic } from "../observation.js";
import { type Launch, launch } from "./launcher.js";
import { runPublished } from "./published.js";

// One at a time and smaller, which bounds the memory of all compilers together.
const throwaways = pLimit(1);
// As under `dotnet run`, less the host's own chatter, which differs in every release.
const WEB_ENVIRONMENT = {
  ASPNETCORE_ENVIRONMENT: "Development",
  ASPNETCORE_URLS: "http://localhost:5000",
  Logging__LogLevel__Microsoft: "Warning",
  DOTNET_USE_POLLING_FILE_WATCHER: "1",
};
const SOLITARY_FACTOR = 3;
const THROWAWAY_LIMITS = { ...COMPILER_LIMITS, memoryBytes: 250 * 1024 * 1024 };

// Keyed by content, so they serve every job of the process.
const builds = new LRUCache<string, Build>({
  maxSize: 32 * 1024 * 1024,
  sizeCalculation: ({ assembly, diagnostics }) => 512 * (diagnostics.length + 1) + (assembly?.length ?? 0),
});
// For each toolchain, so that one CLI call never takes a run of the call before it.
const observations = new WeakMap<Toolchain, LRUCache<string, Observation>>();

function observationsOf(toolchain: Toolchain): LRUCache<string, Observation> {
  const kept =
    observations.get(toolchain) ??
    new LRUCache<string, Observation>({
      maxSize: 16 * 1024 * 1024,
      sizeCalculation: (observation) => JSON.stringify(observation).length,
    });
  observations.set(toolchain, kept);
  return kept;
}

export interface Built extends Build {
  workload: Workload;
  graph: PackageGraph;
  /** Where MSBuild made it, its output folder. */
  output?: ProjectOutput;
}

export interface RunOptions {
  /** Takes the result of an earlier run of the same program, if there is one. */
  reuse?: boolean;
  /** Builds for this runtime, and runs the result on the other. */
  builtFor?: Runtime;
  timeMs?: number;
  graceMs?: number;
  /** Additions for a diagnostic run. Its result is not kept for reuse. */
  watch?: Pick<Launch, "env" | "hooks" | "runner">;
}

export class Engine {
  private throwaway?: Promise<{ compiler: Compiler; release: () => void }>;

  private readonly releases: (() => Promise<void>)[] = [];
  private readonly others: OtherBuilders;
  readonly toolchain: Toolchain;

  constructor(readonly context: Context) {
    this.toolchain = context.toolchain;
    this.others = new OtherBuilders(context);
  }

  compilation(workload: Workload, target: Target): Promise<Compilation> {
    return compilationOf(this.context, workload, target);
  }

  async build(workload: Workload, target: Target): Promise<Built> {
    this.context.signal?.throwIfAborted();
    if (workload.builder) return { ...(await this.others.build(workload, workload.builder, target)), workload };
    const { request, graph } = await this.compilation(workload, target);
    const key = buildKey(request);
    const known = builds.get(key);
    if (known) return { ...known, workload, graph };
    const foreign = request.generators.some((file) => graph.generators.includes(file));
    // Not inside the turn, where waiting for the throwaway compiler could block the job that holds it.
    const compiler = await this.compilerFor(foreign);
    const compile = async (): Promise<Build> => {
      const build = builds.get(key) ?? (await compiler.compile(request));
      builds.set(key, build);
      return build;
    };
    // Targets that share a key are built side by side, and only the first has to compile.
    return { ...(await inTurn(key, compile)), workload, graph };
  }

  async run(workload: Workload, target: Target, options: RunOptions = {}): Promise<Observation> {
    if (options.watch) return this.observe(workload, target, options);
    const key = contentHash(
      workload,
      { ...target, label: "" },
      options.builtFor?.version,
      options.timeMs,
      this.toolchain.limits,
    );
    const kept = observationsOf(this.toolchain);
    const observation = (options.reuse && kept.get(key)) || (await this.observe(workload, target, options));
    kept.set(key, observation);
    return observation;
  }

  /** Runs for longer, with the machine to itself. A program that is still busy after that is spinning. */
  async runAlone(workload: Workload, target: Target): Promise<Observation> {
    const { pool, limits } = this.toolchain;
    const timeMs = SOLITARY_FACTOR * limits.timeMs;
    const runner: RunSandbox = (spec, signal) => pool.alone((run) => run(spec, signal), signal);
    const observation = await this.observe(workload, target, { timeMs, graceMs: 8 * timeMs, watch: { runner } });
    // The grace lets it have all of its time, whatever else the machine is doing.
    return observation.stall === "busy" ? { ...observation, stall: "spinning" } : observation;
  }

  /** For what must last as long as the engine, such as the builds that its targets name. */
  onClose(release: () => Promise<void>): void {
    this.releases.push(release);
  }

  async close(): Promise<void> {
    for (const release of this.releases.splice(0)) await release();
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

  private async observe(workload: Workload, target: Target, options: RunOptions): Promise<Observation> {
    const { runtime } = target;
    const idle = { runtime: runtime.version, output: "", durationMs: 0, diagnostics: [], packages: [] };
    if (target.mode) return { ...idle, ...(await runPublished(workload, target, target.mode, this.context)) };
    let built: Built;
    try {
      built = await this.buildLeniently(workload, { ...target, runtime: options.builtFor ?? runtime });
    } catch (error) {
      if (!(error instanceof PackageUnavailable)) throw error;
      return { ...idle, outcome: "cannot-run", detail: error.message };
    }
    const facts = { ...idle, diagnostics: worthShowing(built.diagnostics), packages: built.graph.chosen };
    const [error] = errorsOf(built);
    if (!built.assembly) return { ...facts, outcome: "build-error", detail: `${error?.id}: ${error?.message}` };
    if (!DRIVERS[workload.driver].executes) return { ...facts, outcome: "ok" };
    const { aspnet, properties } = built.workload;
    // The diagnostic port slows each start, so only a program about events gets it.
    const traces = workload.words.some((word) =>
      /^(Event(Source|Listener|Pipe)|DiagnosticsClient|Debugger$)/.test(word),
    );
    const env = {
      ...(traces || options.watch ? {} : { DOTNET_EnableDiagnostics: "0" }),
      ...(workload.driver === "web" && WEB_ENVIRONMENT),
      ...settingsOf(workload, target).env,
      ...options.watch?.env,
    };
    const limits = { ...(options.timeMs && { timeMs: options.timeMs }), graceMs: options.graceMs };
    const { hook } = DRIVERS[workload.driver];
    const ownHooks = [...(hook ? [hook] : []), ...(workload.mayHang && !options.watch?.hooks ? ["WaitsHook.cs"] : [])];
    const app = { ...layoutOf(built, built.assembly), ownHooks, ...options.watch };
    const execution = await launch(
      this.toolchain,
      {
        ...app,
        runtime,
        aspnet: aspnet || built.output?.aspnet,
        env,
        properties: { ...built.output?.properties, ...properties },
        limits,
      },
      this.context.signal,
    );
    return { ...facts, ...execution };
  }

  /** Libraries move between the two frameworks, and a newer release's generators may write newer C#. */
  private async buildLeniently(workload: Workload, target: Target): Promise<Built> {
    const first = await this.build(workload, target);
    if (first.assembly || workload.builder?.kind === "project") return first;
    const errors = errorsOf(first);
    const aspnet = workload.aspnet || errors.some(({ id }) => id === "CS0234" || id === "CS0246");
    const language = errors.some(({ file }) => file !== PROGRAM_FILE) ? "preview" : workload.language;
    const second = await this.build({ ...workload, aspnet, language }, target);
    return errorsOf(second).length < errors.length ? second : first;
  }
}

/** An engine holds a compiler of its own while strangers' generators are in use, so it has to be closed. */
export async function withEngine<T>(context: Context, work: (engine: Engine) => Promise<T>): Promise<T> {
  const engine = new Engine(context);
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}

/** Whether an error says that the code cannot be built, which is a result and no fault of ours. */
export function isUnbuildable(error: unknown): error is CompilerGaveUp | PackageUnavailable {
  return error instanceof CompilerGaveUp || error instanceof PackageUnavailable;
}

/** Where the program, its libraries and its data lie in the sandbox. */
function layoutOf(
  { workload, graph, output }: Built,
  assembly: Buffer,
): Pick<Launch, "name" | "assembly" | "libraries" | "files" | "work"> {
  const requests =
    workload.driver === "web" ? { "/reprobot/requests.json": JSON.stringify(workload.requests ?? []) } : undefined;
  if (output) return { name: output.name, assembly: `/work/${output.name}.dll`, work: output.files, files: requests };
  const data = Object.entries(workload.files ?? {});
  return {
    name: ASSEMBLY_NAME,
    assembly,
    libraries: graph.libraries,
    files: { ...Object.fromEntries(data.map(([name, text]) => [`${APP_FOLDER}/${name}`, text])), ...requests },
    work: data.length > 0 ? new Map(data.map(([name, text]) => [name, { content: Buffer.from(text) }])) : undefined,
  };
}

function worthShowing(diagnostics: Diagnostic[]): ShownDiagnostic[] {
  return diagnostics
    .filter(({ severity, id, file }) => severity === "error" || !id.startsWith("CS") || file !== PROGRAM_FILE)
    .slice(0, 20)
    .map(({ id, severity, message, file, line }) => ({ id, severity, message, file, line }));
}
