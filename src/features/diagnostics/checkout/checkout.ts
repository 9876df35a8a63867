// The commit that a diagnostic is about.

import { isRuntimeRepository } from "../../../engine/build/runtime-repository.js";
import type { GitProject } from "../../../platform/git/project.js";
import type { Repository } from "../../../platform/git/repository.js";

export interface Checkout {
  repository: Repository;
  commit: string;
  /** It is dotnet/runtime or a fork of it. */
  isRuntime: boolean;
  /** The user's work tree, where its builds may stand for this commit. */
  folder?: string;
}

export async function openCheckout(project: GitProject, ref?: string): Promise<Checkout> {
  const repository = await project.open();
  const commit = await repository.resolve(ref ?? project.pull?.head ?? "HEAD");
  const isRuntime = await isRuntimeRepository(repository, commit);
  return { repository, commit, isRuntime, folder: ref === undefined ? project.folder : undefined };
}
