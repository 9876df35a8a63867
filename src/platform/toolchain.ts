import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder, makeSharedFolder } from "./cache/atomic-folder.js";
import { Compiler, type CompilerLimits } from "./compiler/compiler.js";
import { ensureHost } from "./host/host-build.js";
import { findSdk } from "./host/sdk.js";
import { Feed } from "./nuget/feed.js";
import { PackageStore } from "./nuget/package-store.js";
import { Catalogue } from "./runtimes/catalogue.js";
import { SandboxPool } from "./sandbox/pool.js";
import { DEFAULT_LIMITS, type Limits } from "./sandbox/spec.js";
import { type Progress, silent } from "./support/progress.js";

export interface ToolchainOptions {
  home: string;
  limits?: Partial<Limits>;
  offline?: boolean;
  progress?: Progress;
  /** Its user is at this machine, and may name any folder on it. */
  local?: boolean;
  /** The folders of private builds, by the names that anyone may use for them. */
  privateBuilds?: Record<string, string>;
  privateSources?: string[];
}

/** Everything that builds and runs C#. One serves a whole process; its parts start when first used. */
export class Toolchain {
  readonly home: string;
  readonly limits: Limits;
  readonly local: boolean;
  readonly sdk = findSdk();
  readonly feed: Feed;
  readonly packages: PackageStore;
  readonly catalogue: Catalogue;
  readonly compiler: Compiler;
  readonly pool = new SandboxPool();
  private readonly progress: Progress;
  private hostFolder?: string;

  constructor(options: ToolchainOptions) {
    const { home, limits, offline = false, progress = silent, local = false, privateBuilds, privateSources } = options;
    this.home = home;
    this.local = local;
    this.limits = { ...DEFAULT_LIMITS, ...limits };
    this.progress = progress;
    this.feed = new Feed(home, this.sdk, () => this.host(), offline, privateSources);
    this.packages = new PackageStore(home, this.feed);
    this.catalogue = new Catalogue(home, this.feed, this.packages, { local, aliases: privateBuilds });
    this.compiler = this.newCompiler();
  }

  async host(): Promise<string> {
    if (!this.hostFolder) {
      await makeSharedFolder(this.packages.root);
      this.hostFolder = await ensureHost(this.home, this.sdk, this.progress);
    }
    return this.hostFolder;
  }

  /** A compiler apart from the shared one, for the caller to close. */
  newCompiler(limits?: CompilerLimits): Compiler {
    return new Compiler(async () => {
      const hostFolder = await this.host();
      const profile = await readFile(await this.profileFile()).catch(() => undefined);
      return { sdk: this.sdk, hostFolder, packagesFolder: this.packages.root, profile };
    }, limits);
  }

  /** Makes later starts faster, by keeping a profile of `work`. That must compile only our own code. */
  async learnStartUp(work: () => Promise<unknown>): Promise<void> {
    const file = await this.profileFile();
    if (existsSync(file)) return;
    await work();
    const profile = await this.compiler.profile();
    await ensureFolder(path.dirname(file), (folder) => writeFile(path.join(folder, path.basename(file)), profile));
  }

  private async profileFile(): Promise<string> {
    return path.join(await this.host(), "..", "profile", "compiler.profile");
  }

  async close(): Promise<void> {
    await Promise.all([this.compiler.close(), this.feed.close()]);
  }
}
