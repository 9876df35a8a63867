// Any commit as something to run on, built only where no build of the same inputs is kept.
import { rm } from "node:fs/promises";
import { short } from "../../features/bisect/evidence.js";
import type { BisectContext } from "../../features/bisect/options.js";
import type { Side } from "../../features/perf/benchmark.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { InputError } from "../../platform/support/errors.js";
import { contentHash } from "../../platform/support/hash.js";
import { BuildCache, readProduct } from "../build/commit-cache.js";
import type { Failure, Recipe } from "../build/recipe.js";

export interface CommitPlan {
  repository: Repository;
  recipe: Recipe;
  /** What a library runs on. */
  runtime: Runtime;
  /** A build goes on from another commit's, which could have tampered with it. So strangers share no builds. */
  owner: string;
}

/** Who runs on each copy of a runtime. Two reports often have the same ends. */
const users = new Map<string, Set<CommitTargets>>();

export class CommitTargets {
  readonly tally = { made: 0, cached: 0 };
  private readonly cache: BuildCache;
  private readonly seen = new Set<string>();
  /** For this run only, since a failure may be the machine's or the feed's. */
  private readonly failures = new Map<string, Failure>();

  constructor(
    private readonly plan: CommitPlan,
    private readonly context: BisectContext,
  ) {
    this.cache = new BuildCache(context.toolchain.home);
  }

  async side(commit: string): Promise<Side | Failure> {
    const folder = await this.folder(commit);
    if (typeof folder !== "string") return folder;
    const label = short(commit);
    if (this.plan.recipe.makes === "library")
      return { label, runtime: this.plan.runtime, libraries: await readProduct(folder) };
    try {
      const runtime = await this.context.toolchain.catalogue.privateBuild(folder, label);
      users.set(runtime.sharedFolder, (users.get(runtime.sharedFolder) ?? new Set<CommitTargets>()).add(this));
      return { label, runtime };
    } catch (error) {
      if (error instanceof InputError) return { failure: error.message };
      throw error;
    }
  }

  /** The catalogue's copies of runtimes go too, since they would lie outside the cache's cap. */
  async close(): Promise<void> {
    await this.plan.recipe.close?.();
    for (const [copy, builds] of users) {
      if (!builds.delete(this) || builds.size > 0) continue;
      users.delete(copy);
      await rm(copy, { recursive: true, force: true });
    }
  }

  private async folder(commit: string): Promise<string | Failure> {
    const { repository, recipe, owner } = this.plan;
    this.context.signal?.throwIfAborted();
    const inputs = (await repository.entries(commit)).filter((entry) => recipe.reads(entry.path));
    const key = contentHash(owner, recipe.identity, inputs);
    const kept = this.failures.get(key) ?? (await this.cache.find(key));
    if (kept && !this.seen.has(key)) this.tally.cached++;
    this.seen.add(key);
    if (kept) return kept;

    this.context.progress(`Building ${short(commit)}`);
    this.tally.made++;
    const built = await recipe.build(commit);
    if (!("failure" in built)) return this.cache.store(key, built);
    this.failures.set(key, built);
    return built;
  }
}
