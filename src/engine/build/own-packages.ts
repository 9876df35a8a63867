// The packages that a repository makes, and whether the feed's packages of those ids are really its own.
import { repositoryName } from "../../platform/git/project.js";
import { versionTags } from "../../platform/git/version-tags.js";
import { isAllowed, trustsRepositories } from "../../platform/nuget/allow-list.js";
import { unlessOffline } from "../../platform/nuget/feed.js";
import { compareVersions } from "../../platform/support/versions.js";
import type { Context } from "../context.js";
import type { DefaultBranch } from "./default-branch.js";
import type { ProjectFile } from "./msbuild/projects.js";
import { chooseProject } from "./msbuild/projects.js";
import { released, sameId } from "./packages.js";

/** Unrelated projects often have a 1.0.0 and a 1.1.0 in common, and seldom this many versions. */
const SHARED_VERSIONS = 5;

export interface OwnPackage {
  id: string;
  /** Absent where the config names a package that no project makes. */
  project?: ProjectFile;
}

/** The main package comes first. */
export function ownPackages({ projects, config, name }: DefaultBranch): OwnPackage[] {
  const named = config.project === undefined ? undefined : chooseProject(projects, "library", config.project);
  const projectOf = (id: string): ProjectFile | undefined =>
    projects.find(({ packageId, kind }) => kind !== "test" && kind !== "reference" && sameId(packageId ?? "", id));
  if (config.packages)
    return config.packages.map((id, index) => ({ id, project: (index === 0 && named) || projectOf(id) }));
  if (named) return [{ id: named.packageId ?? named.name, project: named }];
  const all = projects.flatMap((project) =>
    project.kind === "library" && project.packageId ? [{ id: project.packageId, project }] : [],
  );
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, "");
  function weight({ id, project }: Required<OwnPackage>): number {
    const isNamesake = letters(id) === letters(name?.split("/")[1] ?? "");
    const children = all.filter((other) => other.id.startsWith(`${id}.`)).length;
    const users = all.filter((other) => other.project.references.includes(project.path)).length;
    return Number(isNamesake) * 1e6 + children * 1e3 + users + Math.min(project.sources.length, 999) / 1000;
  }
  return all
    .map((one) => ({ one, weight: weight(one) }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ one }) => one);
}

/** `foreign` is a package of the same id from another repository. */
export type Publication = "published" | "unpublished" | "foreign" | "not-allowed";

export async function publicationOf(
  { id, project }: OwnPackage,
  branch: DefaultBranch,
  { toolchain, allowedPackages }: Context,
  fresh = false,
): Promise<Publication> {
  const { feed, packages } = toolchain;
  if (
    !isAllowed(id, allowedPackages) &&
    !(trustsRepositories(allowedPackages) && (await unlessOffline(feed.isPublic(id))) !== false)
  )
    return "not-allowed";
  const versions = released(((await unlessOffline(feed.listed(id, fresh))) ?? []).map(({ version }) => version));
  const newest = versions.at(-1);
  if (newest === undefined) return "unpublished";
  const originOf = async (version: string): ReturnType<typeof feed.origin> =>
    feed.origin(id, version, await packages.feedFolder());
  const { url, commit } = await originOf(newest);
  // A home page such as acme.example/docs/start names no repository.
  const stated = /git(hub|lab)|bitbucket|\.git$/i.test(url) || commit ? repositoryName(url) : undefined;
  const isStated = (name?: string): boolean => sameId(name ?? "", stated ?? "");
  if (!stated || isStated(branch.name)) return "published";
  // A repository that was renamed, moved or forked still has a package's commit, or else its address and its tags.
  // A clone may be behind the newest release, so a few before that count too.
  for (const version of versions.slice(-SHARED_VERSIONS).reverse()) {
    const built = (await unlessOffline(originOf(version)))?.commit ?? "";
    if (/^[\da-f]{40,64}$/.test(built) && (await branch.repository.lookUp(built))) return "published";
  }
  const tags = versionTags(branch.tags, id);
  const tagged = versions.filter((one) => tags.some(({ version }) => compareVersions(version, one) === 0));
  const isTagged = tagged.includes(newest) || tagged.length >= SHARED_VERSIONS;
  const hasSameName = sameId(stated.split("/")[1] ?? "", branch.name?.split("/")[1] ?? "");
  return isTagged && (hasSameName || project?.addresses.map(repositoryName).some(isStated)) ? "published" : "foreign";
}
