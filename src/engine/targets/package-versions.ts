// A library's releases as targets: the versions on the feed, and those that only its repository has, as tags.
import type { VersionTag } from "../../platform/git/version-tags.js";
import { versionTags } from "../../platform/git/version-tags.js";
import type { Feed, Listing } from "../../platform/nuget/feed.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { quote, unique } from "../../platform/support/text.js";
import { compareVersions, isWithin, majorOf } from "../../platform/support/versions.js";
import type { Document } from "../../report/document.js";
import { readLibraryVersions } from "../../report/library-versions.js";
import { readProject } from "../../report/project.js";
import type { Report } from "../../report/report.js";
import { projectText } from "../../report/report.js";
import type { NamedVersions } from "../../report/versions.js";
import type { DefaultBranch } from "../build/default-branch.js";
import type { OwnPackage } from "../build/own-packages.js";
import { lowest, released, sameId } from "../build/packages.js";
import type { Context } from "../context.js";
import type { Axis, Failure, Target } from "../model.js";
import type { OwnBuilds, OwnCommit } from "./own-builds.js";

// A build takes a hundred times as long as a run, so one report may ask for only so many.
const MAX_TAGS = { published: 6, unpublished: 12 };

/** The package that a report is about. */
export interface SubjectPackage {
  id: string;
  companions: string[];
  /** Oldest first: the listed releases, and whatever else the report names that can be had. */
  versions: string[];
  named: NamedVersions;
  /** Where the bug is likeliest to show: the reported version or its neighbour, or else the newest. Empty with no release. */
  focus: string;
  /** Present where the job's repository makes it. */
  source?: PackageSource;
}

export interface PackageSource {
  branch: DefaultBranch;
  /** The package and those of its companions that the repository makes. */
  packages: OwnPackage[];
  builds: OwnBuilds;
  /** What stands for the unreleased code: the default branch, or the ref that was asked for. */
  head: { ref: string; commit: string };
  /** Those of `versions` that are not on the feed. */
  tags: VersionTag[];
  /** The versions whose tags this report has asked for. */
  asked: Set<string>;
}

export interface Releases {
  /** Oldest first, each with when it came out, where that is known. */
  listed: Listing;
  /** Unlisted ones too. */
  all: string[];
}

export async function feedReleases(id: string, feed: Feed, fresh = false): Promise<Releases> {
  return { listed: await feed.listed(id, fresh), all: await feed.versions(id, fresh) };
}

/** `report.createdAt` tells what the reporter's "latest" was. */
export function readNamedVersions(
  id: string,
  { listed, all }: Releases,
  report: Report,
  document: Document,
): NamedVersions {
  const releases = released(listed.map(({ version }) => version));
  const isOut = (version: string): boolean =>
    (listed.find((entry) => entry.version === version)?.published ?? 0) <= (report.createdAt ?? Infinity);
  const pinned = readProject(document, report.code ?? projectText(report)).packages.find((request) =>
    sameId(request.id, id),
  )?.version;
  return readLibraryVersions(document, {
    id,
    known: all,
    latest: releases.findLast(isOut) ?? releases.at(-1),
    pinned: pinned && lowest(pinned),
  });
}

export function subjectPackage(
  id: string,
  companions: string[],
  named: NamedVersions,
  { listed, all }: Releases,
): SubjectPackage {
  const exact = all.filter((version) =>
    [...named.failing, ...named.working].some((name) => name.split(".").length > 2 && isWithin(name, version)),
  );
  const versions = unique([...released(listed.map(({ version }) => version)), ...exact]).sort(compareVersions);
  const reported = named.failing.toSorted(compareVersions).at(-1);
  const focus =
    reported &&
    (versions.findLast((version) => isWithin(reported, version)) ??
      versions.find((version) => compareVersions(version, reported) > 0));
  return { id, companions, versions, named, focus: focus || (versions.at(-1) ?? "") };
}

export function isTag({ source }: SubjectPackage, version: string): boolean {
  return source?.tags.some((tag) => tag.version === version) ?? false;
}

export async function onVersion(subject: SubjectPackage, version: string, runtime: Runtime): Promise<Target | Failure> {
  const { id, companions, versions, source } = subject;
  const tag = source?.tags.find((other) => other.version === version);
  if (!versions.includes(version)) return { failure: "There is no such version." };
  if (!source || !tag) return { label: version, runtime, library: { kind: "package", id, version, companions } };
  const most = MAX_TAGS[versions.every((other) => isTag(subject, other)) ? "unpublished" : "published"];
  if (!source.asked.has(version) && source.asked.size >= most) return { failure: "Enough tags were built." };
  source.asked.add(version);
  return onBuild(subject, source, { commit: tag.commit, label: version, version: tag }, runtime);
}

export function headLabel({ head }: PackageSource): string {
  return `${head.ref} (${head.commit.slice(0, 7)})`;
}

export async function onHead(subject: SubjectPackage, runtime: Runtime): Promise<Target | Failure> {
  const { source, id } = subject;
  if (!source) return { failure: "There is no repository." };
  const newest = subject.versions.at(-1);
  const tag = versionTags(source.branch.tags, id).at(-1)?.tag;
  const version = newest === undefined ? undefined : { version: newest, tag: tag ?? `v${newest}` };
  const target = await onBuild(
    subject,
    source,
    { commit: source.head.commit, label: headLabel(source), version },
    runtime,
  );
  return "failure" in target ? target : { ...target, unreleased: true };
}

async function onBuild(
  { id, companions, versions }: SubjectPackage,
  { packages, builds }: PackageSource,
  wanted: OwnCommit,
  runtime: Runtime,
): Promise<Target | Failure> {
  if (!packages[0]?.project) return { failure: `No project makes ${quote(id)}.` };
  const target = await builds.target(
    packages.flatMap(({ project }) => project ?? []),
    wanted,
    runtime,
  );
  if ("failure" in target || target.library?.kind !== "build") return target;
  const fetched = companions.filter((other) => !packages.some((own) => own.project && sameId(own.id, other)));
  const version = versions.includes(wanted.label) ? wanted.label : (versions.at(-1) ?? "0.0.0");
  return { ...target, library: { ...target.library, release: { id, version, companions: fetched } } };
}

export function packageAxis(subject: SubjectPackage, runtime: Runtime): Axis {
  return { points: subject.versions, target: (version) => onVersion(subject, version, runtime) };
}

/** The versions to look among first. Of a published package's tags, those are only the ones that must run. */
export function quickVersions(subject: SubjectPackage): string[] {
  const { versions, focus, named } = subject;
  const published = versions.filter((version) => !isTag(subject, version));
  const isNeeded = (version: string): boolean =>
    version === focus || version === versions.at(-1) || [...named.failing, ...named.working].includes(version);
  return published.length > 0
    ? versions.filter((version) => published.includes(version) || isNeeded(version))
    : versions;
}

/** The versions to repair code against, in turn: code that fits none of the newer ones may fit an older major. */
export function versionsToRepairOn(subject: SubjectPackage): string[] {
  const { versions, focus } = subject;
  const ready = versions.filter((version) => !isTag(subject, version));
  const newestOfMajors = [...new Map(ready.map((version) => [majorOf(version), version])).values()];
  return unique([focus, ...(ready.length > 0 ? newestOfMajors.reverse().slice(0, 4) : versions.slice(-1))]);
}

/** By its tag, or by the commit that its package records. With no version, the head. Undefined where the clone lacks it. */
export async function commitOfVersion(
  { id, source }: SubjectPackage,
  version: string | undefined,
  { toolchain: { feed, packages } }: Pick<Context, "toolchain">,
): Promise<string | undefined> {
  if (!source || version === undefined) return source?.head.commit;
  const tag = versionTags(source.branch.tags, id).find((other) => compareVersions(other.version, version) === 0);
  const stated = tag?.commit ?? (await feed.origin(id, version, await packages.feedFolder())).commit;
  return /^[\da-f]{40,64}$/.test(stated) ? source.branch.repository.lookUp(stated) : undefined;
}
