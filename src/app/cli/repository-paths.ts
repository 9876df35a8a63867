// Makes the paths in flags relative to the repository's root, since a shell completes them from the working folder.
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { gitText, orNone } from "../../platform/git/git.js";
import { isPlainPath } from "../../platform/sandbox/archive.js";

const FLAGS = ["project", "test", "paths"];

export async function withRepositoryPaths(
  flags: Record<string, unknown>,
  repo: string,
): Promise<Record<string, unknown>> {
  const given = FLAGS.filter((name) => flags[name] !== undefined);
  const root = given.length > 0 && (await orNone(gitText(path.resolve(repo), ["rev-parse", "--show-toplevel"])));
  if (!root) return flags;
  const inside = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(inside);
    if (typeof value !== "string" || (!path.isAbsolute(value) && existsSync(path.join(root, value)))) return value;
    const real = existsSync(value) ? realpathSync(value) : path.isAbsolute(value) && value;
    const relative = real && path.relative(root, real);
    return relative && isPlainPath(relative) ? relative : value;
  };
  return { ...flags, ...Object.fromEntries(given.map((name) => [name, inside(flags[name])])) };
}
