// The one check of whether a package may be fetched: the operator's list, and then the repository's default branch.
import { versionTags } from "../../platform/git/version-tags.js";
import { isAllowed, trustsRepositories } from "../../platform/nuget/allow-list.js";
import { packageIdSchema, unlessOffline } from "../../platform/nuget/feed.js";
import type { Context } from "../context.js";
import type { DefaultBranch } from "./default-branch.js";
import { defaultBranchOf } from "./default-branch.js";
import { ownPackages, publicationOf } from "./own-packages.js";
import { sameId } from "./packages.js";

/** What only a repository vouches for is taken from public sources alone, and so are its dependencies. */
export type Grant = "operator" | "repository";

export const ALLOW_IT = "The operator can add it to `REPROBOT_ALLOWED_PACKAGES`.";

export async function grantFor(id: string, context: Context): Promise<Grant | undefined> {
  if (isAllowed(id, context.allowedPackages)) return "operator";
  const branch = await trustedBranch(context);
  if (!branch || !packageIdSchema.safeParse(id).success) return undefined;
  const named = [...(branch.config.companions ?? []), ...branch.projects.flatMap(({ restores }) => restores)];
  if (named.some((other) => sameId(other, id))) return ifPublic(id, context);
  const twins = branch.projects.flatMap((project) =>
    project.kind === "twin" && project.packageId ? [{ id: project.packageId, project }] : [],
  );
  const own = [...ownPackages(branch), ...twins].find((other) => sameId(other.id, id));
  return own && (await publicationOf(own, branch, context)) === "published" ? "repository" : undefined;
}

/** For a restore. The default branch's ancestors and the version tags get whatever they ask for. */
export function grantsForBuild(commits: string[], context: Context): (id: string) => Promise<Grant | undefined> {
  let trusted: Promise<boolean> | undefined;
  return async (id) => {
    if (isAllowed(id, context.allowedPackages)) return "operator";
    trusted ??= areMaintainers(commits, context);
    return (await trusted) ? ifPublic(id, context) : grantFor(id, context);
  };
}

async function areMaintainers(commits: string[], context: Context): Promise<boolean> {
  const branch = await trustedBranch(context);
  if (!branch) return false;
  const tags = [undefined, ...ownPackages(branch).map(({ id }) => id)].flatMap((id) => versionTags(branch.tags, id));
  for (const commit of commits) {
    if (tags.some((tag) => tag.commit === commit)) continue;
    // A reporter's project is built from a commit that the repository does not have.
    if (!(await branch.repository.lookUp(commit)) || !(await branch.repository.isAncestor(commit, branch.commit)))
      return false;
  }
  return true;
}

async function trustedBranch(context: Context): Promise<DefaultBranch | undefined> {
  return trustsRepositories(context.allowedPackages) ? defaultBranchOf(context) : undefined;
}

async function ifPublic(id: string, { toolchain }: Context): Promise<Grant | undefined> {
  return (await toolchain.feed.isPublic(id)) ? "repository" : undefined;
}

/** Whether a package is allowed and on the feed. */
export async function isUsable(id: string, context: Context): Promise<boolean> {
  if (!(await unlessOffline(grantFor(id, context)))) return false;
  return ((await unlessOffline(context.toolchain.feed.versions(id)))?.length ?? 0) > 0;
}
