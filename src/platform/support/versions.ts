// Version numbers of .NET and of packages.
import semverCompare from "semver/functions/compare.js";

/** Orders NuGet versions, which may have two to four numbers. A private build follows the release of its number. */
export function compareVersions(a: string, b: string): number {
  return compareReleases(releasePart(a), releasePart(b)) || Number(isPrivate(a)) - Number(isPrivate(b));
}

/** A private build's version is its number and its name, as in `11.0.0+main`. */
export function isPrivate(version: string): boolean {
  return version.includes("+");
}

function releasePart(version: string): string {
  return version.replace(/\+.*/, "");
}

function compareReleases(a: string, b: string): number {
  const [left, right] = [split(a), split(b)];
  for (let part = 0; part < 4; part++) {
    const difference = (left.numbers[part] ?? 0) - (right.numbers[part] ?? 0);
    if (difference !== 0) return difference;
  }
  try {
    return semverCompare(`0.0.0${left.label}`, `0.0.0${right.label}`, true);
  } catch {
    return left.label.localeCompare(right.label);
  }
}

function split(version: string): { numbers: number[]; label: string } {
  const dash = version.includes("-") ? version.indexOf("-") : version.length;
  return { numbers: version.slice(0, dash).split(".").map(Number), label: version.slice(dash).toLowerCase() };
}

export function majorOf(version: string): number {
  return Number.parseInt(version, 10);
}

export function isPreview(version: string): boolean {
  return releasePart(version).includes("-");
}

/** ".NET 8", or ".NET Core 3.1". */
export function releaseName(version: string): string {
  return majorOf(version) < 5 ? ".NET Core 3.1" : `.NET ${majorOf(version)}`;
}

export function targetFramework(version: string): string {
  return majorOf(version) < 5 ? "netcoreapp3.1" : `net${majorOf(version)}.0`;
}

/** The releases of .NET that a list of target frameworks names. */
export function majorsIn(frameworks: string): number[] {
  return [...frameworks.matchAll(/\bnet(?:coreapp)?(\d+)\.\d/g)].map(([, major]) => Number(major));
}

/** The patches of one release, oldest first. Previews count only while the release has nothing else. */
export function patchesOf(major: number, versions: readonly string[]): string[] {
  const all = versions.filter((version) => majorOf(version) === major && compareVersions(version, "3.1.0") >= 0);
  const released = all.filter((version) => !isPreview(version));
  return (released.length > 0 ? released : all).sort(compareVersions);
}

/** The newest patch of each release, and from .NET 8 on the first too: a bug of x.0.0 may be gone by now. */
export function defaultSet(versions: readonly string[]): string[] {
  const chosen = [...new Set(versions.map(majorOf))].flatMap((major) => {
    const patches = patchesOf(major, versions);
    const first = major >= 8 ? patches.slice(0, 1).filter((version) => !isPreview(version)) : [];
    return [...first, ...patches.slice(-1)];
  });
  return [...new Set(chosen)].sort(compareVersions);
}

/** Whether a whole release of .NET lies between two versions. .NET 5 follows .NET Core 3.1. */
export function skipsRelease(from: string, to: string): boolean {
  return majorOf(to) > Math.max(4, majorOf(from)) + 1;
}

/** Whether patches of one release lie between two runs, so that "first bad" means first of those tried. */
export function skipsPatches(from: string, to: string): boolean {
  if (isPrivate(from) || isPrivate(to)) return false;
  const patch = (version: string): number => split(version).numbers[2] ?? 0;
  return patch(to) > (majorOf(from) === majorOf(to) ? patch(from) + 1 : 0);
}

export function preprocessorSymbols(version: string): string[] {
  const major = majorOf(version);
  const core = ["1_0", "1_1", "2_0", "2_1", "2_2", "3_0", "3_1"].map((name) => `NETCOREAPP${name}_OR_GREATER`);
  const later = Array.from({ length: Math.max(0, major - 4) }, (_, index) => `NET${index + 5}_0_OR_GREATER`);
  return ["NETCOREAPP", ...core, ...later, ...(major < 5 ? ["NETCOREAPP3_1"] : ["NET", `NET${major}_0`])];
}

/** Whether a version is the named one, or one of its line: `2.8` names 2.8.0 and 2.8.1. */
export function isWithin(named: string, version: string): boolean {
  return named.split(".").length < 3 ? version.startsWith(`${named}.`) : compareVersions(named, version) === 0;
}
