// The `.git` folder that a build sees. It is made anew, so nothing of the clone's config or credentials is in it.
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import type { FileTree } from "../sandbox/spec.js";
import { git, gitText } from "./git.js";
import { authorVariables } from "./objects.js";

export interface GitDataFacts {
  /** The address to give as `origin`. */
  url: string;
  /** The tag from which versioning tools are to take the version. */
  tag?: string;
}

/**
 * The history is one commit with the same files, since versioning tools refuse a shallow clone and the whole history is
 * large. Only small files have their content in it, which is enough for those tools to read their settings.
 */
export async function gitDataOf(folder: string, original: string, { url, tag }: GitDataFacts): Promise<FileTree> {
  const temporary = await mkdtemp(path.join(tmpdir(), "reprobot-git-data-"));
  const date = await gitText(folder, ["log", "-1", "--format=%cI", original]);
  const env: Record<string, string> = {
    GIT_OBJECT_DIRECTORY: temporary,
    GIT_ALTERNATE_OBJECT_DIRECTORIES: path.join(folder, "objects"),
    GIT_INDEX_FILE: path.join(temporary, "index"),
    ...authorVariables({ name: "Reprobot", email: "", date: new Date(date) }),
  };
  try {
    const commit = await gitText(folder, ["commit-tree", "-m", original, `${original}^{tree}`], { env });
    const input = await git(
      folder,
      ["rev-list", "--objects", "--filter=blob:limit=4k", "--missing=allow-any", commit],
      { env },
    );
    const pack = `pack-${await gitText(folder, ["pack-objects", "-q", "--window=0", path.join(temporary, "pack")], { input, env })}`;
    await git(folder, ["read-tree", commit], { env });
    const made = (name: string): Promise<Buffer> => readFile(path.join(temporary, name));
    const files = {
      HEAD: "ref: refs/heads/main\n",
      "refs/heads/main": `${commit}\n`,
      ...(tag && { [`refs/tags/${tag}`]: `${commit}\n` }),
      config: `[core]\n\trepositoryformatversion = 0\n\tbare = false\n[remote "origin"]\n\turl = ${url}\n`,
      index: await made("index"),
      [`objects/pack/${pack}.pack`]: await made(`${pack}.pack`),
      [`objects/pack/${pack}.idx`]: await made(`${pack}.idx`),
    };
    return new Map(Object.entries(files).map(([name, content]) => [`.git/${name}`, { content: Buffer.from(content) }]));
  } finally {
    await rm(temporary, { recursive: true, force: true });
  }
}
