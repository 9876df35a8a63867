// Paths inside a repository, and patterns for them.
import path from "node:path";
import { z } from "zod";
import { isPlainPath } from "../sandbox/archive.js";
import { unique } from "../support/text.js";
import { matchesWildcard } from "../support/wildcard.js";

/** Files that no build reads. */
export const PROSE = ["docs", ".github", "*.md"];

/**
 * The file, or the folder above it, that a pattern names. A `*` stands for anything within one name,
 * and a pattern such as `*.md` holds in every folder.
 */
export function matchOf(pattern: string, file: string): string | undefined {
  const [wanted, parts] = [tidyPath(pattern).split("/"), file.split("/")];
  if (wanted.length === 1 && pattern.startsWith("*."))
    return matchesWildcard(pattern, parts.at(-1) ?? "") ? file : undefined;
  const matches =
    wanted.length <= parts.length && wanted.every((part, index) => matchesWildcard(part, parts[index] ?? ""));
  return matches ? parts.slice(0, wanted.length).join("/") : undefined;
}

export function matchesAny(patterns: readonly string[], file: string): boolean {
  return patterns.some((pattern) => matchOf(pattern, file) !== undefined);
}

/** The folders above a file, outermost first. */
function foldersOf(file: string): string[] {
  const folder = path.posix.dirname(file);
  return folder === "." ? [] : [...foldersOf(folder), folder];
}

/** A short list of paths that covers the chosen files and no others, so that it fits on git's command line. */
export function covering(files: readonly string[], isChosen: (file: string) => boolean): string[] {
  const mixed = new Set(files.filter((file) => !isChosen(file)).flatMap(foldersOf));
  return unique(files.filter(isChosen).map((file) => foldersOf(file).find((folder) => !mixed.has(folder)) ?? file));
}

/** Normalises a path for git: no backslashes, no leading `./` and no trailing slash. */
function tidyPath(name: string): string {
  return name.replaceAll("\\", "/").replace(/^\.\/|\/$/g, "");
}

export const repositoryPathSchema = z
  .string()
  .max(400)
  .refine((name) => isPlainPath(tidyPath(name)), "expected a path inside the repository, such as src/Library");

/** Folders that hold no library. */
export const ASIDE = /(^|\/)(tests?|samples?|examples?|bench(marks?)?|perf|eng|docs)\//i;
