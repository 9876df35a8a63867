// Which library a report is about: the packages that were named, or those of the job's repository.
import type { VersionTag } from "../../platform/git/version-tags.js";
import { versionTags } from "../../platform/git/version-tags.js";
import { isAllowed } from "../../platform/nuget/allow-list.js";
import { InputError } from "../../platform/support/errors.js";
import { quote } from "../../platform/support/text.js";
import { compareVersions } from "../../platform/support/versions.js";
import type { Document } from "../../report/document.js";
import { readProject } from "../../report/project.js";
import type { Report } from "../../report/report.js";
import type { DefaultBranch } from "../build/default-branch.js";
import { defaultBranchOf } from "../build/default-branch.js";
import type { OwnPackage } from "../build/own-packages.js";
import { ownPackages, publicationOf } from "../build/own-packages.js";
import { inFamily, sameId } from "../build/packages.js";
import { ALLOW_IT, grantFor, isUsable } from "../build/trust.js";
import type { Context } from "../context.js";
import type { Engine } from "../run/engine.js";
import { OwnBuilds } from "./own-builds.js";
import type { Releases, SubjectPackage } from "./package-versions.js";
import { feedReleases, readNamedVersions, subjectPackage } from "./package-versions.js";

export interface SubjectRequest {
  report: Report;
  document: Document;
  /** In place of the default branch. */
  ref?: string;
}

/** `ids` are the library and then its companions. */
export async function namedSubject(ids: string[], request: SubjectRequest, engine: Engine): Promise<SubjectPackage> {
  const { context, toolchain } = engine;
  const branch = await defaultBranchOf(context);
  const own = branch ? ownPackages(branch) : [];
  const ownOf = (id: string): OwnPackage[] => own.filter((one) => sameId(one.id, id));
  const [first = "", ...others] = ids;
  // A package of that id from another repository is what was named, where it is allowed.
  const [main] = ownOf(first);
  const isOwn =
    branch &&
    main &&
    !(isAllowed(first, context.allowedPackages) && (await publicationOf(main, branch, context)) === "foreign");
  for (const id of ids.filter((one) => !isOwn || ownOf(one).length === 0)) {
    if (!(await grantFor(id, context)))
      throw new InputError("not-allowed", `${quote(id)} is not among the allowed packages.`, ALLOW_IT);
    if ((await toolchain.feed.listed(id)).length === 0)
      throw new InputError(
        "unknown-package",
        `The feed has no package ${quote(id)}.`,
        "Check its id, and `dotnet nuget list source`.",
      );
  }
  if (isOwn) return ownSubject(ids.flatMap(ownOf), others, branch, request, engine);
  const releases = await feedReleases(first, toolchain.feed);
  const named = readNamedVersions(first, releases, request.report, request.document);
  return subjectPackage(first, await companionsOf(first, others, request, context), named, releases);
}

/** The first of `packages` is the library. */
export async function ownSubject(
  packages: OwnPackage[],
  given: string[],
  branch: DefaultBranch,
  request: SubjectRequest,
  engine: Engine,
): Promise<SubjectPackage> {
  const { context } = engine;
  const [id = "", ...others] = packages.map((one) => one.id);
  const { releases, tags } = await releasesOf(packages, branch, context);
  const named = readNamedVersions(id, releases, request.report, request.document);
  const configured: string[] = [];
  for (const other of branch.config.companions ?? []) if (await isUsable(other, context)) configured.push(other);
  const made = branch.projects.flatMap(({ packageId, kind }) => (kind === "twin" ? (packageId ?? []) : []));
  const companions = await companionsOf(id, [...others, ...given, ...configured], request, context, made);
  const pull = request.ref === undefined ? context.project?.pull : undefined;
  const ref = pull
    ? `PR${request.report.number === undefined ? "" : ` #${request.report.number}`}`
    : (request.ref ?? branch.ref);
  const builds = new OwnBuilds(branch, context);
  engine.onClose(() => builds.close());
  const head = { ref, commit: await branch.repository.resolve(pull?.head ?? ref) };
  return {
    ...subjectPackage(id, companions, named, releases),
    source: { branch, packages, builds, head, tags, asked: new Set() },
  };
}

/** `tags` are those releases that the feed lacks. The feed serves only where it has all of the packages. */
export async function releasesOf(
  packages: OwnPackage[],
  branch: DefaultBranch,
  context: Context,
  fresh = false,
): Promise<{ releases: Releases; tags: VersionTag[] }> {
  const id = packages[0]?.id ?? "";
  const publications = await Promise.all(packages.map((one) => publicationOf(one, branch, context, fresh)));
  const feed = publications.every((one) => one === "published")
    ? await feedReleases(id, context.toolchain.feed, fresh)
    : { listed: [], all: [] };
  const all = versionTags(branch.tags, id);
  const tagOf = (version: string): VersionTag | undefined =>
    all.find((tag) => compareVersions(tag.version, version) === 0);
  // In a repository whose packages are numbered apart, the tags may be another package's.
  const areItsOwn = packages[0]?.project && (feed.all.length === 0 || feed.all.some(tagOf));
  const tags = areItsOwn
    ? all.filter((tag) => !feed.all.some((version) => compareVersions(tag.version, version) === 0))
    : [];
  const listed = [
    ...feed.listed.map(({ version, published }) => ({ version, published: tagOf(version)?.time ?? published })),
    ...tags.map(({ version, time }) => ({ version, published: time })),
  ].sort((a, b) => compareVersions(a.version, b.version));
  return { releases: { listed, all: [...feed.all, ...tags.map(({ version }) => version)] }, tags };
}

/** A package in the report whose id begins like the library's counts too, unless it is `excluded`. */
async function companionsOf(
  id: string,
  given: string[],
  { report, document }: SubjectRequest,
  context: Context,
  excluded: string[] = [],
): Promise<string[]> {
  const companions: string[] = [];
  const isNew = (other: string): boolean => ![id, ...companions].some((name) => sameId(name, other));
  for (const other of given) if (isNew(other)) companions.push(other);
  for (const { id: other } of readProject(document, report.code).packages)
    if (
      inFamily(other, id) &&
      isNew(other) &&
      !excluded.some((name) => sameId(name, other)) &&
      (await isUsable(other, context))
    )
      companions.push(other);
  return companions;
}
