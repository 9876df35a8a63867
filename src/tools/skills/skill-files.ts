// What a skill may read: its own folder, and whatever it links to inside the same repository.
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import path from "node:path";
import type { FileTree } from "../../platform/sandbox/spec.js";
import { InputError } from "../../platform/support/errors.js";
import { quote } from "../../platform/support/text.js";

export const LARGEST_FILE = 1_000_000;
const MAX_FILES = 200;
const LARGEST_SKILL = 5_000_000;

/** A repository or a folder. Paths are from its root, and have no `..`. */
export interface FileSource {
  /** Undefined where there is no such file. */
  read(file: string): Promise<Buffer | undefined>;
  list(folder: string): Promise<{ name: string; isFolder: boolean }[]>;
}

export class SkillFiles {
  constructor(
    private readonly source: FileSource,
    /** The skill's folder, from the source's root. */
    readonly folder: string,
  ) {}

  /** Follows a link as Markdown would: from the skill's folder, or with a leading slash from the root. */
  async read(link: string): Promise<Buffer> {
    const content = await this.source.read(resolveLink(this.folder, link));
    if (content) return content;
    throw new InputError("no-file", `The skill has no file ${quote(link)}.`);
  }

  async isFolder(link: string): Promise<boolean> {
    return (await this.source.list(resolveLink(this.folder, link).replace(/\/$/, ""))).length > 0;
  }

  /** The paths of the files in the skill's own folder. */
  async names(): Promise<string[]> {
    const names: string[] = [];
    const folders = [""];
    for (const folder of folders) {
      for (const { name, isFolder } of await this.source.list(path.posix.join(this.folder, folder)))
        (isFolder ? folders : names).push(path.posix.join(folder, name));
      if (names.length + folders.length > MAX_FILES)
        throw new InputError("too-large", `A skill may have at most ${MAX_FILES} files and folders.`);
    }
    return names.sort();
  }

  /** The skill's own folder, for the sandbox. */
  async tree(): Promise<FileTree> {
    const tree: FileTree = new Map();
    let size = 0;
    for (const name of await this.names()) {
      const content = await this.source.read(path.posix.join(this.folder, name));
      size += content?.length ?? 0;
      if (size > LARGEST_SKILL) throw new InputError("too-large", `A skill may have at most ${LARGEST_SKILL} bytes.`);
      if (content) tree.set(name, { content, kind: name.startsWith("scripts/") ? "executable" : undefined });
    }
    return tree;
  }
}

function resolveLink(folder: string, link: string): string {
  const target = decoded(link.replace(/[#?].*$/s, ""));
  const file = path.posix.join(target.startsWith("/") ? "." : folder, target);
  if (/^([a-z][a-z\d+.-]*:|\/\/)|[\0\\]/i.test(target) || /^\.\.(\/|$)|(^|\/)\.git(\/|$)/i.test(file))
    throw outside(link);
  return file;
}

function decoded(link: string): string {
  try {
    return decodeURIComponent(link);
  } catch {
    return link;
  }
}

function outside(link: string): InputError {
  return new InputError("outside", `${quote(link)} is outside the repository.`);
}

export function tooLarge(file: string): InputError {
  return new InputError("too-large", `${quote(file)} has more than ${LARGEST_FILE} bytes.`);
}

export function folderSource(root: string): FileSource {
  async function inside(file: string): Promise<string | undefined> {
    const real = await realpath(path.join(root, file)).catch(() => undefined);
    // The real path is checked, because a symbolic link may lead anywhere.
    if (real && /^\.\.(\/|$)|(^|\/)\.git(\/|$)/.test(path.relative(await realpath(root), real))) throw outside(file);
    return real;
  }
  return {
    async read(file) {
      const real = await inside(file);
      const info = real === undefined ? undefined : await stat(real);
      if (!real || !info?.isFile()) return undefined;
      if (info.size > LARGEST_FILE) throw tooLarge(file);
      return readFile(real);
    },
    async list(folder) {
      const real = await inside(folder);
      const entries = real && (await stat(real)).isDirectory() ? await readdir(real, { withFileTypes: true }) : [];
      return entries.map((entry) => ({ name: entry.name, isFolder: entry.isDirectory() }));
    },
  };
}
