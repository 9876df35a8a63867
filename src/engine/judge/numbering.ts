// How the versions that a report names relate to those that were run. It differs between .NET and a package.

import { quote } from "../../platform/support/text.js";
import { compareVersions, isPreview, isWithin, majorOf, releaseName } from "../../platform/support/versions.js";

export interface Numbering {
  /** "release" or "version". */
  noun: string;
  /** Whether a run on `version` counts as a run on what the report names. */
  covers(named: string, version: string): boolean;
  /** Zero where one can stand in for the other. */
  compare(a: string, b: string): number;
  name(named: string): string;
  /** Begins a sentence, in lower case. */
  where(version: string): string;
}

function isExact(version: string): boolean {
  return version.split(".").length > 2;
}

export const RELEASES: Numbering = {
  noun: "release",
  covers: (named, version) => (isExact(named) ? named === version : majorOf(named) === majorOf(version)),
  compare: (a, b) => majorOf(a) - majorOf(b),
  name: (named) =>
    isPreview(named) ? `a preview of ${releaseName(named)}` : isExact(named) ? named : releaseName(named),
  where: (version) => `on ${version}`,
};

/** `head` is the label of a branch, which comes after every version. */
export function packageNumbering(id: string, head?: string): Numbering {
  return {
    noun: "version",
    covers: (named, version) => version !== head && isWithin(named, version),
    compare(a, b) {
      if (a === head || b === head) return Number(a === head) - Number(b === head);
      return isWithin(a, b) || isWithin(b, a) ? 0 : compareVersions(a, b);
    },
    name: (named) => `${quote(id)} ${named}`,
    where: (version) =>
      version === head ? `on ${quote(head.replace(/ \(\w+\)$/, ""))}` : `with ${quote(id)} ${version}`,
  };
}
