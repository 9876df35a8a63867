// Builds of a repository's own packages at its default branch and its version tags.
import type { VersionTag } from "../../platform/git/version-tags.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { describeError, InputError } from "../../platform/support/errors.js";
import { contentHash } from "../../platform/support/hash.js";
import { unique } from "../../platform/support/text.js";
import { majorOf } from "../../platform/support/versions.js";
import { loadsOn } from "../build/built-library.js";
import type { DefaultBranch } from "../build/default-branch.js";
import { libraryRecipe, outermostProjects } from "../build/library-recipe.js";
import type { ProjectFile } from "../build/msbuild/projects.js";
import type { Context } from "../context.js";
import type { Failure, Target } from "../model.js";
import { CommitTargets, libraryRuntime } from "./commits.js";

/** A commit to build, and the release that it is or follows. */
export interface OwnCommit {
  commit: string;
  /** What the reader calls it. */
  label: string;
  version?: Pick<VersionTag, "tag" | "version">;
}

export class OwnBuilds {
  /** Whether a build was wanted and left for later. */
  deferred = false;
  /** Why each build failed, by its label. */
  readonly failures = new Map<string, string>();
  private readonly opened = new Map<string, Promise<CommitTargets>>();

  constructor(
    private readonly branch: DefaultBranch,
    private readonly context: Context,
  ) {}

  /** The build for the SDK's own release serves every runtime that can load it. */
  async target(projects: ProjectFile[], wanted: OwnCommit, runtime: Runtime): Promise<Target | Failure> {
    const usual = await libraryRuntime(undefined, this.context);
    const isOlder = majorOf(runtime.version) < majorOf(usual.version);
    const defers = this.context.deferBuilds === true;
    let built = await this.build(projects, wanted, usual, defers || isOlder);
    const fits = "library" in built && built.library?.kind === "build" && loadsOn(built.library, runtime);
    if (isOlder && !fits) built = await this.build(projects, wanted, runtime, defers);
    if (!("failure" in built)) return { ...built, runtime, label: wanted.label };
    if (built.deferred) this.deferred = true;
    else this.failures.set(wanted.label, built.failure);
    return built;
  }

  async substituted(): Promise<string[]> {
    return unique((await Promise.all(this.opened.values())).flatMap(({ substituted }) => [...substituted]));
  }

  async close(): Promise<void> {
    for (const opened of await Promise.allSettled(this.opened.values()))
      if (opened.status === "fulfilled") await opened.value.close();
  }

  /** Each commit is built from nothing, so that what is kept never depends on what was built before. */
  private async build(
    projects: ProjectFile[],
    { commit, label, version }: OwnCommit,
    runtime: Runtime,
    defers: boolean,
  ): Promise<Target | Failure> {
    const { repository, name = "" } = this.branch;
    const wanted = outermostProjects(projects, this.branch.projects);
    const open = async (): Promise<CommitTargets> => {
      const stamp = version && { tag: version.tag, version: version.version };
      const recipe = await libraryRecipe({ repository, wanted, runtime, ends: [commit], version: stamp }, this.context);
      // A tag's build carries its version. A branch is not built again only because a release came out.
      const owner = label === version?.version ? `${name} ${label}` : name;
      return new CommitTargets({ repository, recipe, runtime, owner, defers, remembersFailures: true }, this.context);
    };
    const key = contentHash(
      commit,
      wanted.map(({ path }) => path),
      majorOf(runtime.version),
      defers,
    );
    const commits = this.opened.get(key) ?? open();
    this.opened.set(key, commits);
    try {
      return await (await commits).target(commit);
    } catch (error) {
      // A commit that is too large, or whose projects cannot be read, says nothing of the report.
      if (error instanceof InputError) return { failure: describeError(error) };
      throw error;
    }
  }
}
