// Resolves packages and their dependencies for one runtime, without running any of their code or targets.
import path from "node:path";
import { type Assets, assetsOf } from "../../platform/nuget/package-assets.js";
import { mountedPath, type StoredPackage } from "../../platform/nuget/package-store.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { type CompileAssets, generatorsOf } from "../../platform/runtimes/reference-packs.js";
import type { Mount } from "../../platform/sandbox/spec.js";
import { ExplainedError } from "../../platform/support/errors.js";
import { quote } from "../../platform/support/text.js";
import { compareVersions, isPreview, majorOf, releaseName } from "../../platform/support/versions.js";
import type { Toolchain } from "../../platform/toolchain.js";
import { APP_FOLDER } from "../run/launcher.js";

const MAX_PACKAGES = 120;

export interface PackageChoice {
  id: string;
  /** The lowest version that will do, as in a project file. Without it, the one that suits the runtime. */
  version?: string;
  /** Takes the package's assembly even where the runtime has a newer one. */
  pinned?: boolean;
}

export interface PackageGraph extends CompileAssets {
  libraries: Mount[];
  /** The versions taken for the packages that were asked for. */
  chosen: { id: string; version: string }[];
}

/** A package is missing from the feed, or has no build for the release. */
export class PackageUnavailable extends ExplainedError {}

// Lists of what every runtime has anyway.
const BUILT_IN =
  /^(netstandard\.library|microsoft\.netcore\.(platforms|targets|app)|runtime\.(?!linux-|native\.system\.io\.ports).*)$/i;

/** An entry that ends with `*` allows every id that starts like it. */
export function isAllowed(id: string, allowList: readonly string[]): boolean {
  const name = id.toLowerCase();
  return allowList
    .map((entry) => entry.toLowerCase())
    .some((entry) => (entry.endsWith("*") ? name.startsWith(entry.slice(0, -1)) : name === entry));
}

/** Packages that are numbered like the runtime that they ship with. */
export function shipsWithRuntime(id: string): boolean {
  return /^(System\.(?!Reactive|CommandLine|Linq\.Async$|IdentityModel)|Microsoft\.(Extensions|AspNetCore|EntityFrameworkCore|Bcl|Data\.Sqlite))/i.test(
    id,
  );
}

export async function resolvePackages(
  toolchain: Toolchain,
  wanted: PackageChoice[],
  runtime: Runtime,
  frameworkReferences: string[],
): Promise<PackageGraph> {
  const inBox = new Set(frameworkReferences.map((file) => path.basename(file, ".dll").toLowerCase()));
  // As in the SDK, the framework's copy wins unless the package is newer.
  const isInBox = (id: string, version = "0.0"): boolean =>
    inBox.has(id.toLowerCase()) && (majorOf(version) < 5 || compareVersions(version, runtime.version) <= 0);
  const taken = new Map<string, { stored: StoredPackage; assets: Assets }>();
  const direct = new Set(wanted.map(({ id }) => id.toLowerCase()));

  let level: PackageChoice[] = wanted;
  for (let depth = 0; level.length > 0; depth++) {
    const needed = highestOfEach(level).filter(({ id, version, pinned }) => {
      const have = taken.get(id.toLowerCase())?.stored.version;
      if (BUILT_IN.test(id) || (isInBox(id, version) && !pinned) || (depth > 0 && direct.has(id.toLowerCase()) && have))
        return false;
      return !have || compareVersions(have, version ?? have) < 0;
    });
    if (taken.size + needed.length > MAX_PACKAGES || depth > MAX_PACKAGES) {
      throw new PackageUnavailable("package", `The packages bring in more than ${MAX_PACKAGES} others.`);
    }
    const found = await Promise.all(needed.map((choice) => take(toolchain, choice, runtime)));
    for (const entry of found) taken.set(entry.stored.id.toLowerCase(), entry);
    level = found.flatMap(({ assets }) => assets.dependencies);
  }

  const entries = [...taken.values()];
  const libraries = entries.flatMap(({ stored, assets }) =>
    assets.run.map((file) => ({
      source: path.join(toolchain.packages.root, stored.folder, file),
      target: `${APP_FOLDER}/${path.basename(file)}`,
    })),
  );
  return {
    references: entries.flatMap(({ stored, assets }) => assets.compile.map((file) => mountedPath(stored, file))),
    generators: entries.flatMap(({ stored }) => generatorsOf(stored)),
    libraries: [...new Map(libraries.map((mount) => [mount.target, mount])).values()],
    chosen: entries
      .map(({ stored: { id, version } }) => ({ id, version }))
      .filter(({ id }) => direct.has(id.toLowerCase())),
  };
}

function highestOfEach(choices: PackageChoice[]): PackageChoice[] {
  const ascending = choices.toSorted((a, b) => compareVersions(a.version ?? "0.0", b.version ?? "0.0"));
  return [...new Map(ascending.map((choice) => [choice.id.toLowerCase(), choice])).values()];
}

async function take(
  { feed, packages }: Toolchain,
  choice: PackageChoice,
  runtime: Runtime,
): Promise<{ stored: StoredPackage; assets: Assets }> {
  const offered = await feed.versions(choice.id);
  if (offered.length === 0) throw new PackageUnavailable("package", `The feed has no package ${quote(choice.id)}.`);
  for (const version of versionsToTry(choice, offered, runtime)) {
    const stored = await packages.ensure(choice.id, version);
    const assets = assetsOf(stored, runtime.version);
    if (assets.compatible) return { stored, assets };
  }
  const name = quote(`${choice.id} ${choice.version ?? ""}`);
  throw new PackageUnavailable("package", `${name} has no build for ${releaseName(runtime.version)}.`);
}

function versionsToTry({ id, version }: PackageChoice, offered: string[], runtime: Runtime): string[] {
  const released = offered.some((other) => !isPreview(other)) ? offered.filter((other) => !isPreview(other)) : offered;
  if (version?.includes("*")) {
    const prefix = version.slice(0, version.indexOf("*"));
    return [released.findLast((other) => other.startsWith(prefix)) ?? released.at(-1) ?? ""];
  }
  if (version) {
    const exact = offered.find((other) => compareVersions(other, version) === 0);
    return [exact ?? released.find((other) => compareVersions(other, version) > 0) ?? released.at(-1) ?? ""];
  }
  // The System packages of 3.1 were numbered 4.7.
  const limit = majorOf(runtime.version) === 3 && /^System\./i.test(id) ? 4 : majorOf(runtime.version);
  const fitting = shipsWithRuntime(id) ? released.filter((other) => majorOf(other) <= limit) : released;
  const newestOfMajor = new Map(fitting.map((other) => [majorOf(other), other]));
  return fitting.length > 0 ? [...newestOfMajor.values()].reverse().slice(0, 4) : released.slice(0, 1);
}
