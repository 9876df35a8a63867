// The tags that name versions, as projects write them.
import { compareVersions } from "../support/versions.js";

export interface Tag {
  tag: string;
  commit: string;
  /** In milliseconds since 1970. */
  time: number;
}

export interface VersionTag extends Tag {
  /** With no prefix, and with at least three numbers. */
  version: string;
}

const VERSION = /^(?:(?:rel|releases?|ver|version)[-/_]?)?v?\.?(\d{1,9}(?:\.\d{1,9}){1,3})(-[\da-z][\da-z.-]{0,40})?$/i;

/** The version tags, oldest first. If some begin with the package's id, as in a monorepo, only those count. */
export function versionTags(tags: Tag[], id?: string): VersionTag[] {
  function behind(prefix: (tag: string) => number): VersionTag[] {
    const found = tags.flatMap(({ tag, commit, time }) => {
      const [, numbers, label = ""] = (prefix(tag) >= 0 && VERSION.exec(tag.slice(prefix(tag)))) || [];
      if (!numbers) return [];
      const [major, minor, patch = 0, revision] = numbers.split(".").map(Number);
      return [{ tag, commit, time, version: `${major}.${minor}.${patch}${revision ? `.${revision}` : ""}${label}` }];
    });
    return [...new Map(found.map((one) => [one.version, one])).values()].sort((a, b) =>
      compareVersions(a.version, b.version),
    );
  }
  const own = id
    ? behind((tag) =>
        tag.toLowerCase().startsWith(id.toLowerCase()) && /[-/_@]/.test(tag.charAt(id.length)) ? id.length + 1 : -1,
      )
    : [];
  return own.length > 0 ? own : behind(() => 0);
}
