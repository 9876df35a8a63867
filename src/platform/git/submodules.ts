// A commit's submodules, as its tree and `.gitmodules` give them.
import { isPlainPath } from "../sandbox/archive.js";
import { gitText, orNone } from "./git.js";
import { listEntries } from "./objects.js";

export interface Submodule {
  path: string;
  commit: string;
  /** As written, so it may be relative to the repository's own address. */
  url: string;
}

export async function listSubmodules(folder: string, commit: string): Promise<Submodule[]> {
  if ((await listEntries(folder, commit, [".gitmodules"])).length === 0) return [];
  const args = ["config", "-z", "--no-includes", "--blob", `${commit}:.gitmodules`, "--get-regexp", "\\.(path|url)$"];
  const lines = (await orNone(gitText(folder, args)))?.split("\0").filter(Boolean);
  if (!lines) return [];
  const settings = new Map(lines.map((line) => line.split("\n", 2) as [string, string]));
  const urls = new Map(
    [...settings].flatMap(([key, value]) =>
      key.endsWith(".path") ? [[value, settings.get(key.replace(/path$/, "url")) ?? ""]] : [],
    ),
  );
  const listing = await gitText(folder, ["ls-tree", "-r", "-d", "-z", "--full-tree", commit]);
  return listing.split("\0").flatMap((line) => {
    const [, id, path = ""] = /^160000 commit (\w+)\t(.*)$/s.exec(line) ?? [];
    return id && isPlainPath(path) ? [{ path, commit: id, url: urls.get(path) ?? "" }] : [];
  });
}

/** Its address on the configured GitHub, or undefined where it lies elsewhere. `parent` is `owner/name`. */
export function submoduleAddress(url: string, parent: string | undefined, github: string): string | undefined {
  const written = url.startsWith("../") && parent ? new URL(url, `${github}/${parent}/`).href : url;
  const [, host, owner, name] =
    /^(?:(?:https?|git|ssh):\/\/(?:git@)?|git@)([\w.-]+(?::\d+(?=\/))?)[:/]([\w-]+)\/(\w[\w.-]*?)(?:\.git)?\/?$/.exec(
      written,
    ) ?? [];
  return host?.toLowerCase() === new URL(github).host ? `${github}/${owner}/${name}.git` : undefined;
}
