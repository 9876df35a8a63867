// A repository's default branch, which is its maintainers' word on what it publishes and restores.
import { z } from "zod";
import type { GitProject } from "../../platform/git/project.js";
import { readConfigAt, repositoryName } from "../../platform/git/project.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Tag } from "../../platform/git/version-tags.js";
import { InputError } from "../../platform/support/errors.js";
import type { Context } from "../context.js";
import type { LibraryConfig } from "./library-config.js";
import { libraryConfigSchema } from "./library-config.js";
import type { ProjectFile } from "./msbuild/projects.js";
import { findProjects } from "./msbuild/projects.js";
import { isRuntimeRepository } from "./runtime-repository.js";

export interface DefaultBranch {
  repository: Repository;
  /** `owner/name`, where it is known. */
  name?: string;
  ref: string;
  commit: string;
  config: LibraryConfig;
  projects: ProjectFile[];
  tags: Tag[];
}

const lastRead = new WeakMap<GitProject, { commit: string; branch: Promise<DefaultBranch | undefined> }>();

/** Undefined with no repository, for one that is empty or that the app may not read, and for dotnet/runtime. */
export async function defaultBranchOf(context: Context): Promise<DefaultBranch | undefined> {
  const { project } = context;
  // By its name first, since it takes long to clone.
  if (!project || project.name === "dotnet/runtime") return undefined;
  const repository = await project.open().catch(unlessCode("no-access"));
  const ref = await repository?.defaultBranch().catch(unlessCode("no-default-branch"));
  if (!repository || ref === undefined) return undefined;
  const commit = await repository.resolve(ref);
  if (lastRead.get(project)?.commit !== commit)
    lastRead.set(project, { commit, branch: read(repository, ref, commit, context) });
  return lastRead.get(project)?.branch;
}

async function read(
  repository: Repository,
  ref: string,
  commit: string,
  context: Context,
): Promise<DefaultBranch | undefined> {
  if (await isRuntimeRepository(repository, commit)) return undefined;
  const [{ library: config }, projects, tags, url] = await Promise.all([
    readConfigAt(repository, commit, z.looseObject({ library: libraryConfigSchema })),
    findProjects(repository, commit, context),
    repository.tags(),
    repository.originUrl(),
  ]);
  return { repository, name: context.project?.name ?? repositoryName(url ?? ""), ref, commit, config, projects, tags };
}

function unlessCode(code: string): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof InputError && error.code === code)) throw error;
  };
}
