// Builds and runs programs against assemblies that were built for this job.
import { randomUUID } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { PACKAGES_MOUNT } from "../../platform/nuget/package-store.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { lastOfEachName } from "../../platform/runtimes/reference-packs.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { Workload } from "../model.js";
import { Engine } from "./engine.js";
import { APP_FOLDER } from "./launcher.js";

const LIBRARY = /^\w[\w.+-]*\.(dll|so)$/;

export class LibraryWorkshop extends Engine {
  // In the package store, since the compiler sees nothing else. With this name, one that a crash leaves is removed later.
  private readonly staging = `.libraries/.partial-${randomUUID()}`;
  private readonly files: [string, Buffer][];

  /** `libraries` are by file name. They take the place of the framework's and the packages' of the same name. */
  constructor(toolchain: Toolchain, libraries: Iterable<[string, Buffer]>, signal?: AbortSignal) {
    super(toolchain, signal);
    this.files = [...new Map(libraries)].filter(([name]) => LIBRARY.test(name));
  }

  override async request(program: Workload, runtime: Runtime): ReturnType<Engine["request"]> {
    if (this.files.length === 0) return super.request(program, runtime);
    await ensureFolder(this.folder, async (partial) => {
      for (const [name, content] of this.files) await writeFile(path.join(partial, name), content);
    });
    const names = this.files.map(([name]) => name);
    const packages = program.packages.filter(({ id }) => !names.includes(`${id}.dll`));
    const { request, graph } = await super.request({ ...program, packages }, runtime);
    const own = names
      .filter((name) => name.endsWith(".dll"))
      .map((name) => `${PACKAGES_MOUNT}/${this.staging}/${name}`);
    const mounts = names.map((name) => ({ source: path.join(this.folder, name), target: `${APP_FOLDER}/${name}` }));
    const others = graph.libraries.filter(({ target }) => !names.includes(path.basename(target)));
    return {
      request: { ...request, references: lastOfEachName([...request.references, ...own]) },
      graph: { ...graph, references: [...graph.references, ...own], libraries: [...others, ...mounts] },
    };
  }

  override async close(): Promise<void> {
    await Promise.all([super.close(), rm(this.folder, { recursive: true, force: true })]);
  }

  private get folder(): string {
    return path.join(this.toolchain.packages.root, this.staging);
  }
}
