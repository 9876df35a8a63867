// Builds a benchmark for one side: against BenchmarkDotNet and the side's libraries.
import { randomUUID } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import type { PackageGraph } from "../../engine/build/packages.js";
import type { Workload } from "../../engine/model.js";
import { Engine } from "../../engine/run/engine.js";
import { APP_FOLDER } from "../../engine/run/launcher.js";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import type { CompileRequest, Diagnostic } from "../../platform/compiler/compiler-protocol.js";
import { PACKAGES_MOUNT } from "../../platform/nuget/package-store.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { lastOfEachName } from "../../platform/runtimes/reference-packs.js";
import type { PerfContext, Side } from "./benchmark.js";
import { engineAssemblies } from "./measure/harness.js";

// A side's own BenchmarkDotNet would not fit the runner.
const LIBRARY = /^(?!BenchmarkDotNet\.|Perfolizer\.|Pragmastat\.)\w[\w.+-]*\.(dll|so)$/;

export class BenchWorkshop extends Engine {
  /** Sources that are compiled with the program, by their paths. */
  helpers: Record<string, string> = {};
  // In the package store, since the compiler sees nothing else. With this name, one that a crash leaves is removed later.
  private readonly staging = `.libraries/.partial-${randomUUID()}`;

  constructor(
    { toolchain, signal }: PerfContext,
    private readonly side: Side,
  ) {
    super(toolchain, signal);
  }

  override async request(
    program: Workload,
    runtime: Runtime,
  ): Promise<{ request: CompileRequest; graph: PackageGraph }> {
    const staged = await this.stage();
    const packages = program.packages.filter(
      ({ id }) => !/^BenchmarkDotNet\b/i.test(id) && !staged.includes(`${id}.dll`),
    );
    const { request, graph } = await super.request({ ...program, packages }, runtime);
    const own = staged
      .filter((name) => name.endsWith(".dll"))
      .map((name) => `${PACKAGES_MOUNT}/${this.staging}/${name}`);
    const added = [...own, ...(await engineAssemblies(this.toolchain, runtime)).references];
    const mounts = staged.map((name) => ({ source: path.join(this.folder, name), target: `${APP_FOLDER}/${name}` }));
    return {
      request: {
        ...request,
        sources: { ...request.sources, ...this.helpers },
        references: lastOfEachName([...request.references, ...added]),
      },
      graph: { ...graph, references: [...graph.references, ...added], libraries: [...graph.libraries, ...mounts] },
    };
  }

  override async close(): Promise<void> {
    await Promise.all([super.close(), rm(this.folder, { recursive: true, force: true })]);
  }

  private get folder(): string {
    return path.join(this.toolchain.packages.root, this.staging);
  }

  private async stage(): Promise<string[]> {
    const files = [...(this.side.libraries ?? [])].filter(([name]) => LIBRARY.test(name));
    if (files.length > 0) {
      await ensureFolder(this.folder, async (partial) => {
        for (const [name, content] of files) await writeFile(path.join(partial, name), content);
      });
    }
    return files.map(([name]) => name);
  }
}

export async function withWorkshop<T>(
  context: PerfContext,
  side: Side,
  work: (engine: BenchWorkshop) => Promise<T>,
): Promise<T> {
  const engine = new BenchWorkshop(context, side);
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}

export function describeErrors([first, ...others]: Diagnostic[]): string {
  return `${first?.id}: ${first?.message}${others.length > 0 ? ` (and ${others.length} more)` : ""}`;
}
