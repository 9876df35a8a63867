import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder, makeSharedFolder, useFolder } from "./cache/atomic-folder.js";
import { keepWithinBudget } from "./cache/disk-budget.js";
import type { Eviction } from "./cache/evict.js";
import { Holds } from "./cache/holds.js";
import { COMPILER_LIMITS, Compiler } from "./compiler/compiler.js";
import { compilerSandbox } from "./compiler/compiler-sandbox.js";
import { ensureHost, hostFolder } from "./host/host-build.js";
import type { ResidentLimits } from "./host/resident.js";
import { Resident } from "./host/resident.js";
import { findSdk } from "./host/sdk.js";
import type { FeedOptions } from "./nuget/feed.js";
import { Feed } from "./nuget/feed.js";
import { PackageStore } from "./nuget/package-store.js";
import type { Access } from "./runtimes/catalogue.js";
import { Catalogue } from "./runtimes/catalogue.js";
import { SandboxPool } from "./sandbox/pool.js";
import { isFlooded } from "./sandbox/priority.js";
import type { SandboxSpec } from "./sandbox/spec.js";
import { DEFAULT_LIMITS, type Limits } from "./sandbox/spec.js";
import { describeError } from "./support/errors.js";
import { type Progress, silent } from "./support/progress.js";
import { defaultSet } from "./support/versions.js";
import { within } from "./support/work.js";

export interface ToolchainOptions extends FeedOptions, Pick<Access, "onDemand"> {
  /** The disk budget. */
  diskBytes?: number;
  home: string;
  limits?: Partial<Limits>;

  progress?: Progress;
  /** Its user is at this machine, and may name any folder on it. */
  local?: boolean;
  /** The folders of private builds, by the names that anyone may use for them. */
  privateBuilds?: Record<string, string>;
  /** It serves many jobs, so it prepares sandboxes between them. */
  longLived?: boolean;
  /** How long the compiler, the embedder and prepared sandboxes stay with no work. */
  idleMs?: number;
  /** Its compiler and its sandboxes are used, and are left running by `close`. */
  lender?: Toolchain;
}

const IDLE_MS = 120_000;
/** The next job of a queue starts sooner than this, and is not to compete with the preparing. */
const PREPARE_AFTER_MS = 20;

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
  readonly pool: SandboxPool;
  private readonly idleMs: number;
  private readonly residents = new Map<string, Resident>();
  private working = 0;
  private preparing?: NodeJS.Timeout;
  private readonly progress: Progress;
  private hostFolder?: string;

  constructor(private readonly options: ToolchainOptions) {
    const { home, limits, progress = silent, local = false, privateBuilds, onDemand } = options;
    this.home = home;
    this.local = local;
    this.limits = { ...DEFAULT_LIMITS, ...limits };
    this.progress = progress;
    this.feed = new Feed(home, this.sdk, () => this.host(), options);
    this.packages = new PackageStore(home, this.feed);
    this.catalogue = new Catalogue(home, this.feed, this.packages, { local, aliases: privateBuilds, onDemand });
    this.idleMs = options.idleMs ?? IDLE_MS;
    this.pool = options.lender?.pool ?? new SandboxPool();
    this.compiler = options.lender?.compiler ?? this.newCompiler({ ...COMPILER_LIMITS, idleMs: this.idleMs });
  }

  /** Runs one job or command. What it takes from the caches stays until it ends, and `signal` cancels its downloads. */
  async doWork<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const holds = new Holds(this.home);
    this.working++;
    clearTimeout(this.preparing);
    try {
      return await within({ signal, holds }, work);
    } finally {
      holds.release();
      // The work's own result matters more, and the next job tries again.
      if (holds.grew) await this.keepWithinBudget().catch((error) => this.progress(describeError(error)));
      if (--this.working === 0 && this.options.longLived) this.prepareSandboxes();
    }
  }

  /** One at a time, until the next job starts. */
  private prepareSandboxes(): void {
    this.preparing = setTimeout(() => {
      try {
        if (!isFlooded() && this.pool.spares.prepareNext(this.idleMs)) this.prepareSandboxes();
      } catch {
        // The next run meets the same fault, and reports it.
      }
    }, PREPARE_AFTER_MS).unref();
  }

  /** The one process of this name that stays loaded between requests. */
  resident(name: string, spec: () => Promise<SandboxSpec>, limits: ResidentLimits): Resident {
    const resident = this.residents.get(name) ?? new Resident(spec, { idleMs: this.idleMs, ...limits });
    this.residents.set(name, resident);
    return resident;
  }

  /** The default runtimes stay, since losing one would change answers. Offline, so does all that came from a feed. */
  keepWithinBudget(maxBytes = this.options.diskBytes ?? Infinity): Promise<Eviction> {
    const runtimes = path.join(this.home, "runtimes");
    const spared = [
      hostFolder(this.home, this.sdk),
      ...defaultSet(this.catalogue.installed()).map((version) => path.join(runtimes, version)),
    ];
    const isFetched = (entry: string): boolean =>
      [runtimes, this.packages.root].some((folder) => entry.startsWith(`${folder}/`));
    return keepWithinBudget(
      this.home,
      maxBytes,
      (entry) => spared.includes(entry) || (this.feed.offline && isFetched(entry)),
    );
  }

  async host(): Promise<string> {
    if (!this.hostFolder || !useFolder(path.dirname(this.hostFolder))) {
      await makeSharedFolder(this.packages.root);
      this.hostFolder = await ensureHost(this.home, this.sdk, this.progress);
    }
    return this.hostFolder;
  }

  /** A compiler apart from the shared one, for the caller to close. */
  newCompiler(limits: ResidentLimits): Compiler {
    return new Compiler(async () => {
      // The process outlives the job that happens to start it.
      const hostFolder = await within({ signal: undefined }, () => this.host());
      const profile = await readFile(await this.profileFile()).catch(() => undefined);
      return compilerSandbox({ sdk: this.sdk, hostFolder, packagesFolder: this.packages.root, profile });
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
    clearTimeout(this.preparing);
    const own = this.options.lender ? [] : [this.compiler.close(), this.pool.spares.clear()];
    await Promise.all([...own, ...[this.feed, ...this.residents.values()].map((part) => part.close())]);
  }
}
