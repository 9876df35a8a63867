// Any commit as a target, built only where no build of the same inputs is kept.
import { rm } from "node:fs/promises";
import { LRUCache } from "lru-cache";
import { short } from "../../platform/git/objects.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError } from "../../platform/support/errors.js";
import { contentHash } from "../../platform/support/hash.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Report } from "../../report/report.js";
import { BUILD_FACTS, buildFactsSchema, stageLibrary, unstageLibrary } from "../build/built-library.js";
import type { Product } from "../build/commit-cache.js";
import { cachedBuild, findBuild, readProduct } from "../build/commit-cache.js";
import { parseJson } from "../build/msbuild/wanted.js";
import type { Recipe } from "../build/recipe.js";
import type { Context } from "../context.js";
import { type Failure, onRuntime, type Target } from "../model.js";

export interface CommitPlan {
  repository: Repository;
  recipe: Recipe;
  /** What a library runs on. */
  runtime: Runtime;
  /** From `buildOwner`. */
  owner: string;
  /** Takes only a build that is kept already. */
  defers?: boolean;
  /** A build that failed is not tried again for some hours. */
  remembersFailures?: boolean;
}

/** A build goes on from another commit's, which could have tampered with it. So strangers share no builds. */
export function buildOwner(report: Report, { project }: Context): string {
  return [report.url?.replace(/\/(issues|pull)\/.*/, ""), project?.pull?.head].join(" ");
}

/** Who runs on each copy of a runtime. Two reports often have the same ends. */
const users = new Map<string, Set<CommitTargets>>();

// As long as a list of the feed's versions is kept, since a failure may be the feed's.
const failures = new LRUCache<string, Failure>({ max: 1000, ttl: 6 * 3_600_000 });

export class CommitTargets {
  readonly tally = { made: 0, cached: 0 };
  /** The package versions that the feed lacked for any of the builds. */
  readonly substituted = new Set<string>();
  /** By the hash of their inputs. */
  private readonly known = new Map<string, Target | Failure>();

  constructor(
    private readonly plan: CommitPlan,
    private readonly context: Context,
  ) {}

  async target(commit: string): Promise<Target | Failure> {
    const { repository, recipe, owner } = this.plan;
    this.context.signal?.throwIfAborted();
    const inputs = (await repository.entries(commit)).filter((entry) => recipe.reads(entry.path));
    const key = contentHash(owner, recipe.identity, inputs, await repository.submodules(commit));
    const target = this.known.get(key) ?? (await this.build(commit, key));
    this.known.set(key, target);
    return "failure" in target ? target : { ...target, label: short(commit) };
  }

  /** The catalogue's copies of runtimes go too, since they would lie outside the cache's cap. */
  async close(): Promise<void> {
    await this.plan.recipe.close?.();
    for (const target of this.known.values())
      if ("library" in target && target.library?.kind === "build")
        await unstageLibrary(this.context.toolchain, target.library);
    for (const [copy, owners] of users) {
      if (!owners.delete(this) || owners.size > 0) continue;
      users.delete(copy);
      await rm(copy, { recursive: true, force: true });
    }
  }

  private async build(commit: string, key: string): Promise<Target | Failure> {
    const { toolchain, progress, allowedPackages } = this.context;
    const { recipe, defers, remembersFailures } = this.plan;
    const attempt = contentHash(toolchain.home, key, allowedPackages);
    const make = async (): Promise<Product | Failure> => {
      const earlier = failures.get(attempt);
      if (earlier) return earlier;
      progress(`Building ${short(commit)}`);
      this.tally.made++;
      const product = await recipe.build(commit);
      if ("failure" in product && remembersFailures) failures.set(attempt, product);
      return product;
    };
    const built = defers ? findBuild(this.context, key) : await cachedBuild(this.context, key, make);
    if (!built) return failures.get(attempt) ?? { failure: "It is not built yet.", deferred: true };
    if ("failure" in built) return built;
    if (built.reused) this.tally.cached++;
    if (recipe.makes === "library") {
      const product = await readProduct(built.folder);
      const { substituted = [], ...facts } =
        parseJson(product.get(BUILD_FACTS) ?? Buffer.alloc(0), buildFactsSchema) ?? {};
      for (const name of substituted) this.substituted.add(name);
      return onRuntime(this.plan.runtime, { ...(await stageLibrary(toolchain, product)), ...facts });
    }
    try {
      const runtime = await toolchain.catalogue.privateBuild(built.folder, short(commit));
      users.set(runtime.sharedFolder, (users.get(runtime.sharedFolder) ?? new Set<CommitTargets>()).add(this));
      return onRuntime(runtime);
    } catch (error) {
      if (error instanceof InputError) return { failure: error.message };
      throw error;
    }
  }
}

/** What builds of a library run on, unless the user names a runtime. The SDK's own release runs whatever that can build. */
export function libraryRuntime(name: string | undefined, { toolchain, progress }: Context): Promise<Runtime> {
  return toolchain.catalogue.resolveOne(name ?? `${majorOf(toolchain.sdk.version)}`, progress);
}
