// Reads and writes git objects with plumbing, so no work tree and no filter is involved.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { LRUCache } from "lru-cache";
import { isPlainPath } from "../sandbox/archive.js";
import { type FileTree, MIB, type TreeFile } from "../sandbox/spec.js";
import { InputError } from "../support/errors.js";
import { quote } from "../support/text.js";
import { git, gitText } from "./git.js";

export interface TreeEntry {
  path: string;
  /** The id of its content. */
  blob: string;
  size: number;
  /** The clone lacks the file's content, as a partial clone that leaves out large files does. */
  absent?: boolean;
  kind?: TreeFile["kind"];
}

export interface NewCommit {
  parent: string;
  /** The commit whose files it starts from. The default is the parent. */
  tree?: string;
  /** New contents by path. Null removes a file. */
  files: Record<string, string | Buffer | null>;
  message: string;
  author: { name: string; email: string; date?: Date };
}

const KINDS: Record<string, TreeEntry["kind"]> = { "100755": "executable", "120000": "link" };

// A commit's files never change, and every job lists those of the default branch several times.
const listings = new LRUCache<string, string>({
  maxSize: 8 * MIB,
  sizeCalculation: (listing, key) => listing.length + key.length,
});

/** `commit` is an id. Submodules are left out. */
export async function listEntries(folder: string, commit: string, paths: string[]): Promise<TreeEntry[]> {
  const outside = paths.find((entry) => !isPlainPath(entry));
  if (outside !== undefined) throw badPath(outside);
  const key = JSON.stringify([folder, commit, paths]);
  const listing =
    listings.get(key) ?? (await gitText(folder, ["ls-tree", "-r", "-l", "-z", "--full-tree", commit, "--", ...paths]));
  // Content that the clone lacks may still be fetched.
  if (!/ BAD\t/.test(listing)) listings.set(key, listing);
  return listing.split("\0").flatMap((line) => {
    const tab = line.indexOf("\t");
    const [mode = "", type, blob = "", size] = line.slice(0, tab).split(/ +/);
    return type === "blob"
      ? [
          {
            path: line.slice(tab + 1),
            blob,
            size: Number(size) || 0,
            kind: KINDS[mode],
            ...(size === "BAD" && { absent: true }),
          },
        ]
      : [];
  });
}

export async function readEntries(folder: string, entries: TreeEntry[]): Promise<FileTree> {
  const output = await git(folder, ["cat-file", "--batch"], { input: entries.map(({ blob }) => `${blob}\n`).join("") });
  const tree: FileTree = new Map();
  let at = 0;
  for (const { path: name, kind } of entries) {
    const start = output.indexOf("\n", at) + 1;
    const [, type, size] = output.toString("utf8", at, start - 1).split(" ");
    if (type !== "blob") {
      const remedy = "Use a clone that was made without `--filter`.";
      throw new InputError("partial-clone", `The clone lacks the content of ${quote(name)}.`, remedy);
    }
    tree.set(name, { content: output.subarray(start, start + Number(size)), kind });
    at = start + Number(size) + 1;
  }
  return tree;
}

/** `parent` and `tree` are commit ids. */
export async function writeCommit(folder: string, commit: Required<NewCommit>): Promise<string> {
  const { parent, tree, files, message, author } = commit;
  const names = Object.keys(files);
  const refused = names.find((name) => /(^|\/)\.git(\/|$)/i.test(name));
  if (refused !== undefined) throw badPath(refused);
  const present = names.length > 0 ? await listEntries(folder, tree, names) : [];
  const lines: string[] = [];
  for (const [name, input] of Object.entries(files)) {
    const mode = present.some((entry) => entry.path === name && entry.kind === "executable") ? "100755" : "100644";
    if (input === null) lines.push(`0 ${"0".repeat(parent.length)}\t${name}\0`);
    else lines.push(`${mode} ${await gitText(folder, ["hash-object", "-w", "--stdin"], { input })}\t${name}\0`);
  }
  const temporary = await mkdtemp(path.join(tmpdir(), "reprobot-index-"));
  const env = { GIT_INDEX_FILE: path.join(temporary, "index"), ...authorVariables(author) };
  try {
    await git(folder, ["read-tree", tree], { env });
    await git(folder, ["update-index", "-z", "--index-info"], { env, input: lines.join("") });
    const written = await gitText(folder, ["write-tree", "--missing-ok"], { env });
    return await gitText(folder, ["commit-tree", "-p", parent, written], { env, input: `${message.trimEnd()}\n` });
  } finally {
    await rm(temporary, { recursive: true, force: true });
  }
}

export function authorVariables({ name, email, date }: NewCommit["author"]): Record<string, string> {
  const facts = { NAME: name, EMAIL: email, ...(date && { DATE: `@${Math.floor(date.getTime() / 1000)} +0000` }) };
  return Object.fromEntries(
    ["AUTHOR", "COMMITTER"].flatMap((role) =>
      Object.entries(facts).map(([key, value]) => [`GIT_${role}_${key}`, value]),
    ),
  );
}

function badPath(name: string): InputError {
  return new InputError("bad-path", `${quote(name)} is not a path inside a repository.`);
}

/** A commit id cut to a length that is unique in the largest repositories, and that GitHub still links. */
export function short(commit: string): string {
  return commit.slice(0, 10);
}
