// Which releases a report compares.

import { unique } from "../../../platform/support/text.js";
import { compareVersions, majorOf } from "../../../platform/support/versions.js";
import { readDocument } from "../../../report/document.js";
import type { Report } from "../../../report/report.js";
import { readVersions } from "../../../report/versions.js";
import { readAutofiler } from "./autofiler.js";

export interface Releases {
  /** The base first. */
  names: [string, string];
  /** Why these releases were chosen, where the report does not name both. */
  note?: string;
}

/** `obtainable` lists the exact versions that can be installed, oldest first. */
export function chooseReleases(report: Report, obtainable: string[]): Releases | undefined {
  const majors = unique(obtainable.map(majorOf));
  const release = (major: number): string => (major === 3 ? "3.1" : `${major}`);
  const around = (major: number, note: string): Releases | undefined => {
    const index = Math.max(
      1,
      majors.findLastIndex((other) => other <= major),
    );
    const [older, newer] = majors.slice(index - 1);
    return older && newer ? { names: [release(older), release(newer)], note } : undefined;
  };
  const filedAt = readAutofiler(report) && filingDate(report);
  if (filedAt)
    return around(
      releaseInMain(filedAt),
      "The reported commits are not releases. These are the releases before and after them, which differ in a year of other changes too.",
    );

  // A preview, or a patch that cannot be installed, is replaced by its major release.
  const known = (versions: string[]): string[] =>
    unique(
      versions
        .filter((name) => majors.includes(majorOf(name)))
        .map((name) => (obtainable.includes(name) ? name : release(majorOf(name)))),
    ).sort(compareVersions);
  const { working, mentioned } = readVersions(readDocument(report));
  const [good, bad] = [known(working), known(mentioned)];
  const isApart = (a: string, b: string): boolean =>
    majorOf(a) !== majorOf(b) || (a !== b && [a, b].every((name) => obtainable.includes(name)));
  const newest = bad.at(-1) ?? good.at(-1);
  if (!newest) return around(Number.POSITIVE_INFINITY, "The report names no release, so these are the newest two.");
  const earlier = (versions: string[]): string[] =>
    versions.filter((name) => compareVersions(name, newest) < 0 && isApart(name, newest));
  const base = earlier(good).at(-1) ?? earlier(bad)[0];
  if (base) return { names: [base, newest] };
  const last = majors.at(-1) ?? 0;
  const onlyGood = bad.length === 0 || majorOf(newest) === majors[0];
  if (onlyGood && majorOf(newest) < last)
    return {
      names: [newest, release(last)],
      note: `The report names only ${newest}, so it is compared with the newest release.`,
    };
  return around(majorOf(newest), `The report names only ${newest}, so it is compared with the release before.`);
}

function filingDate({ createdAt, title, body }: Report): number | undefined {
  const [, month, day, year] =
    /\bon (\d\d?)\/(\d\d?)\/(\d{4})\b/.exec(title) ?? /\/(\d\d)_(\d\d)_(\d{4})\//.exec(body) ?? [];
  return year ? Date.UTC(Number(year), Number(month) - 1, Number(day)) : createdAt;
}

/**
 * The release that `main` was heading for at that time. Branches are cut in mid-August, and .NET 5 came out in 2020.
 */
function releaseInMain(time: number): number {
  const year = new Date(time).getUTCFullYear();
  return year - 2015 + (time >= Date.UTC(year, 7, 15) ? 1 : 0);
}
