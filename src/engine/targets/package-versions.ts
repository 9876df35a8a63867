// A package's published versions as targets.

import { isAllowed } from "../../platform/nuget/allow-list.js";
import type { Feed } from "../../platform/nuget/feed.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError } from "../../platform/support/errors.js";
import { quote, unique } from "../../platform/support/text.js";
import { compareVersions, isWithin, majorOf } from "../../platform/support/versions.js";
import type { Document } from "../../report/document.js";
import { readLibraryVersions } from "../../report/library-versions.js";
import type { PackageRequest } from "../../report/project.js";
import type { NamedVersions } from "../../report/versions.js";
import { inFamily, lowest, released, sameId } from "../build/packages.js";
import type { Context } from "../context.js";
import type { Axis, Target } from "../model.js";

/** The package that a report is about. */
export interface SubjectPackage {
  id: string;
  companions: string[];
  /** Oldest first: the listed releases, and whatever else the report names that the feed has. */
  versions: string[];
  named: NamedVersions;
  /** Where the bug is likeliest to show: the reported version or its neighbour, or else the newest. */
  focus: string;
}

/** `ids` are the library and then its companions. `filedAt` tells what the reporter's "latest" was. */
export async function readSubjectPackage(
  [id = "", ...given]: string[],
  document: Document,
  stated: PackageRequest[],
  filedAt: number | undefined,
  { toolchain: { feed }, allowedPackages }: Context,
): Promise<SubjectPackage> {
  for (const name of [id, ...given]) {
    if (!isAllowed(name, allowedPackages))
      throw new InputError(
        "not-allowed",
        `${quote(name)} is not among the allowed packages.`,
        "The operator can add it to `REPROBOT_ALLOWED_PACKAGES`.",
      );
    if ((await feed.listed(name)).length === 0)
      throw new InputError(
        "unknown-package",
        `The feed has no package ${quote(name)}.`,
        "Check its id, and `dotnet nuget list source`.",
      );
  }
  const listing = await feed.listed(id);
  const releases = released(listing.map(({ version }) => version));
  const isOut = (version: string): boolean =>
    (listing.find((entry) => entry.version === version)?.published ?? 0) <= (filedAt ?? Infinity);
  const pinned = stated.find((request) => sameId(request.id, id))?.version;
  const named = readLibraryVersions(document, {
    id,
    known: await feed.versions(id),
    latest: releases.findLast(isOut) ?? releases.at(-1),
    pinned: pinned && lowest(pinned),
  });
  const family = stated
    .map((request) => request.id)
    .filter((other) => inFamily(other, id) && isAllowed(other, allowedPackages));
  const others = [...given];
  for (const other of family)
    if (![id, ...others].some((name) => sameId(name, other)) && (await feed.listed(other)).length > 0)
      others.push(other);
  return subjectPackage(id, others, named, feed);
}

export async function subjectPackage(
  id: string,
  companions: string[],
  named: NamedVersions,
  feed: Feed,
): Promise<SubjectPackage> {
  const releases = released((await feed.listed(id)).map(({ version }) => version));
  const exact = (await feed.versions(id)).filter((version) =>
    [...named.failing, ...named.working].some((name) => name.split(".").length > 2 && isWithin(name, version)),
  );
  const versions = unique([...releases, ...exact]).sort(compareVersions);
  const reported = named.failing.toSorted(compareVersions).at(-1);
  const focus =
    reported &&
    (versions.findLast((version) => isWithin(reported, version)) ??
      versions.find((version) => compareVersions(version, reported) > 0));
  return { id, companions, versions, named, focus: focus || (versions.at(-1) ?? "") };
}

export function onVersion({ id, companions }: SubjectPackage, version: string, runtime: Runtime): Target {
  return { label: version, runtime, library: { kind: "package", id, version, companions } };
}

export function packageAxis(subject: SubjectPackage, runtime: Runtime): Axis {
  return { points: subject.versions, target: async (version) => onVersion(subject, version, runtime) };
}

/** The versions to repair code against, in turn: code that fits none of the newer ones may fit an older major. */
export function versionsToRepairOn({ versions, focus }: SubjectPackage): string[] {
  const newestOfMajors = [...new Map(versions.map((version) => [majorOf(version), version])).values()];
  return unique([focus, ...newestOfMajors.reverse().slice(0, 4)]);
}
