// Paths inside a repository, and patterns for them.
import path from "node:path";
import { tidyPath } from "../../features/bisect/config.js";
import { unique } from "../support/text.js";

/** Files that no build reads. */
export const PROSE = ["docs", ".github", "*.md"];

/**
 * The file, or the folder above it, that a pattern names. A `*` stands for anything within one name,
 * and a pattern such as `*.md` holds in every folder.
 */
export function matchOf(pattern: string, file: string): string | undefined {
  const [wanted, parts] = [tidyPath(pattern).split("/"), file.split("/")];
  if (wanted.length === 1 && pattern.startsWith("*.")) return fits(pattern, parts.at(-1) ?? "") ? file : undefined;
  const matches = wanted.length <= parts.length && wanted.every((part, index) => fits(part, parts[index] ?? ""));
  return matches ? parts.slice(0, wanted.length).join("/") : undefined;
}

export function matchesAny(patterns: readonly string[], file: string): boolean {
  return patterns.some((pattern) => matchOf(pattern, file) !== undefined);
}

function fits(pattern: string, name: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  if (rest.length === 0) return name === pattern;
  const last = rest.pop() ?? "";
  let at = first.length;
  for (const piece of rest) {
    at = name.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}

/** The folders above a file, outermost first. */
function foldersOf(file: string): string[] {
  const folder = path.posix.dirname(file);
  return folder === "." ? [] : [...foldersOf(folder), folder];
}

/** Few paths that cover the chosen files and none of the others, so that they fit on git's command line. */
export function covering(files: readonly string[], isChosen: (file: string) => boolean): string[] {
  const mixed = new Set(files.filter((file) => !isChosen(file)).flatMap(foldersOf));
  return unique(files.filter(isChosen).map((file) => foldersOf(file).find((folder) => !mixed.has(folder)) ?? file));
}
