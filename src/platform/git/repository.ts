import { tmpdir } from "node:os";
import path from "node:path";
import { nameFor } from "../cache/disk-budget.js";
import type { FileTree } from "../sandbox/spec.js";
import { InputError } from "../support/errors.js";
import { contentHash } from "../support/hash.js";
import { allEnded, inTurn } from "../support/pace.js";
import { quote } from "../support/text.js";
import { updateBare } from "./bare.js";
import { git, gitText, orNone, type Remote } from "./git.js";
import type { GitDataFacts } from "./git-data.js";
import { gitDataOf } from "./git-data.js";
import { listEntries, type NewCommit, readEntries, type TreeEntry, writeCommit } from "./objects.js";
import { makeScratch, removeScratch } from "./scratch.js";
import type { Submodule } from "./submodules.js";
import { listSubmodules } from "./submodules.js";
import { type PackSource, type Refs, readPack, writePack } from "./transfer.js";
import type { Tag } from "./version-tags.js";

export interface Commit {
  id: string;
  parents: string[];
  author: string;
  /** When it was committed, in ISO 8601. */
  date: string;
  subject: string;
  body: string;
}

export interface GitLogOptions {
  /** Leaves out this commit and its ancestors. */
  after?: string;
  firstParent?: boolean;
  paths?: string[];
  limit?: number;
}

export interface FileChange {
  path: string;
  /** A rename is a removal and an addition. */
  status: "added" | "modified" | "removed";
}

const FETCH = ["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules"];
const STATUS: Record<string, FileChange["status"]> = { A: "added", D: "removed" };
/** Wherever a method takes a commit, any name that `resolve` knows will do. */
export class Repository {
  private readonly fetched = new Map<string, string>();
  /** Ids that git has confirmed. A job asks for the same few dozens of times, and each answer takes a process. */
  private readonly commits = new Set<string>();
  /** A mirror is opened anew for each job, so this does not go stale. */
  private mirrorsDefault?: string;

  private constructor(
    /** Our own bare repository, where all work is done. */
    private readonly folder: string,
    /** The repository in which branch and tag names are looked up. */
    private readonly refsFolder: string,
    private readonly origin?: string,
  ) {}

  /** A user's repository, from any folder in it. What is fetched or committed lasts until `close`. */
  static async open(folder: string): Promise<Repository> {
    const gitFolder = await orNone(gitText(path.resolve(folder), ["rev-parse", "--absolute-git-dir"]));
    if (!gitFolder) throw new InputError("no-repository", `${quote(folder)} is not a git repository.`);
    return new Repository(await makeScratch(gitFolder), gitFolder);
  }

  /** A bare clone that is kept under `home`, with its branches and tags brought up to date. */
  static async mirror(home: string, key: string, remote: Remote, signal?: AbortSignal): Promise<Repository> {
    const folder = folderFor(home, "mirrors", key);
    await updateBare(folder, async () => {
      const refspecs = ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"];
      const fetching = git(folder, [...FETCH, "--prune", "--", remote.url, ...refspecs], { remote, signal });
      const listing = gitText(folder, ["ls-remote", "--symref", "--", remote.url, "HEAD"], { remote, signal });
      const [, heads] = await allEnded([fetching, listing]);
      const branch = /^ref: (refs\/heads\/\S+)\tHEAD$/m.exec(heads)?.[1];
      if (branch) await git(folder, ["symbolic-ref", "HEAD", branch]);
    });
    return new Repository(folder, folder, remote.url);
  }

  /** One commit of a public repository, with no history. It is fetched once, and kept under `home`. */
  static async shallow(home: string, url: string, commit: string, signal?: AbortSignal): Promise<Repository> {
    const folder = folderFor(home, "submodules", url);
    const repository = new Repository(folder, folder, url);
    await updateBare(folder, async () => {
      const args = [...FETCH, "--depth=1", "--", url, `+${commit}:refs/kept/${commit}`];
      if (!(await repository.find(commit))) await git(folder, args, { remote: { url, anonymous: true }, signal });
    });
    return repository;
  }

  /** The commits of a public repository's `HEAD`, branches and tags, by their short names. */
  static async publicRefs(url: string, signal?: AbortSignal): Promise<Map<string, string>> {
    const listing = await gitText(tmpdir(), ["ls-remote", "--", url, "HEAD", "refs/heads/*", "refs/tags/*"], {
      remote: { url, anonymous: true },
      signal,
    });
    return new Map(
      [...listing.matchAll(/^(\w+)\t(?:refs\/\w+\/)?(.+?)(?:\^\{\})?$/gm)].map(([, commit = "", name = ""]) => [
        name,
        commit,
      ]),
    );
  }

  /** A copy of another machine's mirror, kept under `home` and brought up to date. */
  static async copy(home: string, key: string, source: PackSource): Promise<Repository> {
    const folder = folderFor(home, "copies", key);
    await updateBare(folder, () => readPack(folder, source));
    return new Repository(folder, folder, key);
  }

  /** Packs the objects that a copy lacks, given the commits that it `has`, and passes the pack to `use`. */
  pack(
    has: string[],
    signal: AbortSignal | undefined,
    use: (refs: Refs, file: string) => Promise<void>,
  ): Promise<void> {
    return writePack(this.folder, has, signal, use);
  }

  close(): Promise<void> {
    return removeScratch(this.folder);
  }

  /**
   * Fetches branches, full refs or commit ids, and returns their commits. `resolve` learns the names only
   * from a mirror's own remote, so that a fork's `main` never stands for ours.
   */
  async fetch(remote: Remote, refs: string[], signal?: AbortSignal): Promise<string[]> {
    if (refs.length === 0) return [];
    for (const ref of refs) await this.checkName(ref);
    const kept = (ref: string): string => `refs/fetched/${contentHash(remote.url, ref)}`;
    return inTurn(this.folder, async () => {
      const refspecs = refs.map((ref) => `+${ref}:${kept(ref)}`);
      await git(this.folder, [...FETCH, "--", remote.url, ...refspecs], { remote, signal });
      const ids = await gitText(this.folder, ["rev-parse", ...refs.map((ref) => `${kept(ref)}^{commit}`)]);
      const commits = ids.split("\n");
      if (remote.url === this.origin)
        for (const [index, id] of commits.entries()) this.fetched.set(refs[index] ?? id, id);
      return commits;
    });
  }

  /** As `resolve`, but undefined for a name that the repository lacks. */
  async lookUp(ref: string): Promise<string | undefined> {
    return this.fetched.get(ref) ?? (await this.find(ref)) ?? this.find(`refs/remotes/origin/${ref}`);
  }

  /** The commit id of a branch, a tag, an id or an expression such as `HEAD~2`. */
  async resolve(ref: string): Promise<string> {
    const commit = await this.lookUp(ref);
    if (commit) return commit;
    throw new InputError("unknown-ref", `The repository has no branch, tag or commit ${quote(ref)}.`);
  }

  /** For a mirror, the remote's HEAD. For a user's clone, origin's HEAD, else a usual name, else the current branch. */
  async defaultBranch(): Promise<string> {
    const name = this.mirrorsDefault ?? (await this.findDefaultBranch());
    if (this.origin) this.mirrorsDefault = name;
    return name;
  }

  private async findDefaultBranch(): Promise<string> {
    const target = async (ref: string): Promise<string | undefined> =>
      (await orNone(gitText(this.refsFolder, ["symbolic-ref", ref])))?.replace(/^refs\/(heads|remotes\/origin)\//, "");
    const stated = await target(this.origin ? "HEAD" : "refs/remotes/origin/HEAD");
    const current = this.origin ? undefined : await target("HEAD");
    for (const name of [stated, "main", "master", "trunk", "develop", current]) {
      if (name && ((await this.find(`refs/heads/${name}`)) ?? (await this.find(`refs/remotes/origin/${name}`))))
        return name;
    }
    throw new InputError(
      "no-default-branch",
      "The repository has no default branch.",
      "Check out a branch, or create one called `main`.",
    );
  }

  /** The address of the repository that it was cloned from. */
  async originUrl(): Promise<string | undefined> {
    return this.origin ?? orNone(gitText(this.refsFolder, ["config", "--get", "remote.origin.url"]));
  }

  /** With `within`, only the tags of that commit and its ancestors. */
  async tags(within?: string): Promise<Tag[]> {
    const format =
      "--format=%(refname:lstrip=2) %(creatordate:unix) %(if)%(*objectname)%(then)%(*objectname)%(else)%(objectname)%(end)";
    const listing = await gitText(this.refsFolder, ["for-each-ref", format, "refs/tags"]);
    const tags = listing
      .split("\n")
      .filter(Boolean)
      .map((line) => {
        const [tag = "", seconds, commit = ""] = line.split(" ");
        return { tag, commit, time: Number(seconds) * 1000 };
      });
    if (within === undefined || tags.length === 0) return tags;
    const ancestors = new Set((await gitText(this.folder, ["rev-list", await this.resolve(within)])).split("\n"));
    return tags.filter(({ commit }) => ancestors.has(commit));
  }

  /** A commit is its own ancestor. */
  async isAncestor(commit: string, of: string): Promise<boolean> {
    const args = ["merge-base", "--is-ancestor", ...(await this.resolveAll(commit, of))];
    return (await orNone(git(this.folder, args))) !== undefined;
  }

  /** The paths of a commit's C# files that have any of these words. */
  async filesWith(commit: string, words: string[]): Promise<string[]> {
    const id = await this.resolve(commit);
    const args = ["grep", "-l", "-z", "-w", "-F", "-I", ...words.flatMap((word) => ["-e", word]), id, "--", "*.cs"];
    const found = (await orNone(gitText(this.folder, args, { env: { GIT_LITERAL_PATHSPECS: "0" } }))) ?? "";
    return found
      .split("\0")
      .filter(Boolean)
      .map((name) => name.slice(id.length + 1));
  }

  async submodules(commit: string): Promise<Submodule[]> {
    return listSubmodules(this.folder, await this.resolve(commit));
  }

  /** The files of a `.git` folder for a build of the commit. */
  async gitData(commit: string, facts: GitDataFacts): Promise<FileTree> {
    return gitDataOf(this.folder, await this.resolve(commit), facts);
  }

  async mergeBase(one: string, other: string): Promise<string> {
    const base = await orNone(gitText(this.folder, ["merge-base", ...(await this.resolveAll(one, other))]));
    if (base) return base;
    throw new InputError("unrelated", `${quote(one)} and ${quote(other)} share no history in this clone.`);
  }

  /** Newest first. */
  async log(head: string, { after, firstParent, paths = [], limit }: GitLogOptions = {}): Promise<Commit[]> {
    const output = await gitText(this.folder, [
      ...["log", "-z", "--topo-order", "--format=%H%x00%P%x00%an%x00%cI%x00%s%x00%b", `--max-count=${limit ?? -1}`],
      ...(firstParent ? ["--first-parent"] : []),
      ...(after ? [`^${await this.resolve(after)}`] : []),
      ...[await this.resolve(head), "--", ...paths],
    ]);
    return records(output, 6).map(([id = "", parents = "", author = "", date = "", subject = "", body = ""]) => {
      return { id, parents: parents.split(" ").filter(Boolean), author, date, subject, body: body.trim() };
    });
  }

  async changedFiles(from: string, to: string): Promise<FileChange[]> {
    const args = ["diff-tree", "-r", "-z", "--name-status", ...(await this.resolveAll(from, to))];
    const output = await gitText(this.folder, args);
    return records(output, 2).map(([letter = "", name = ""]) => ({ path: name, status: STATUS[letter] ?? "modified" }));
  }

  /** A unified diff, of everything or of some files and folders. */
  async diff(from: string, to: string, paths: string[] = []): Promise<string> {
    const args = ["diff-tree", "-p", "-M", "--no-ext-diff", "--no-textconv", ...(await this.resolveAll(from, to))];
    return (await git(this.folder, [...args, "--", ...paths])).toString();
  }

  /** The paths of a commit's files. */
  async files(commit: string): Promise<string[]> {
    return (await this.entries(commit)).map((entry) => entry.path);
  }

  /** A commit's files with their sizes and content ids: all of them, or those under some paths. */
  async entries(commit: string, paths: string[] = []): Promise<TreeEntry[]> {
    return listEntries(this.folder, await this.resolve(commit), paths);
  }

  read(entries: TreeEntry[]): Promise<FileTree> {
    return readEntries(this.folder, entries);
  }

  /** Undefined where the commit has no such file. */
  async readFile(commit: string, file: string): Promise<string | undefined> {
    const entries = (await this.entries(commit, [file])).filter((entry) => entry.path === file);
    return (await this.read(entries)).get(file)?.content.toString();
  }

  /** Makes a commit on no branch, and returns its id. */
  async commit(commit: NewCommit): Promise<string> {
    const [parent = "", tree = ""] = await this.resolveAll(commit.parent, commit.tree ?? commit.parent);
    return writeCommit(this.folder, { ...commit, parent, tree });
  }

  /** Replaces whatever the remote's branch held. */
  async push(remote: Remote, commit: string, branch: string, signal?: AbortSignal): Promise<void> {
    await this.checkName(branch);
    const refspec = `+${await this.resolve(commit)}:refs/heads/${branch}`;
    const flags = ["--quiet", "--no-verify", "--no-follow-tags", "--no-signed", "--recurse-submodules=no"];
    await git(this.folder, ["push", ...flags, "--", remote.url, refspec], { remote, signal });
  }

  private resolveAll(...refs: string[]): Promise<string[]> {
    return Promise.all(refs.map((ref) => this.resolve(ref)));
  }

  private async find(ref: string): Promise<string | undefined> {
    if (this.commits.has(ref)) return ref;
    if (!/^[^-^:\0][^:\0]{0,255}$/.test(ref)) return undefined;
    const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`];
    // A commit that was made or fetched here is unknown to the user's repository.
    const folder = /^[\da-f]{40,64}([~^]\d*)*$/.test(ref) ? this.folder : this.refsFolder;
    const commit = await orNone(gitText(folder, args));
    if (commit) this.commits.add(commit);
    return commit;
  }

  private async checkName(ref: string): Promise<void> {
    const check = ["check-ref-format", `refs/heads/${ref}`];
    if (/^[^-\0][^\0]{0,255}$/.test(ref) && (await orNone(git(this.folder, check)))) return;
    throw new InputError("bad-ref", `${quote(ref)} is not a valid name for a branch.`);
  }
}

function folderFor(home: string, kind: string, key: string): string {
  return path.join(home, kind, nameFor(key, contentHash(key)));
}

/** Splits fields that each end with a NUL into records. */
function records(output: string, width: number): string[][] {
  const fields = output.split("\0");
  return Array.from({ length: Math.floor(fields.length / width) }, (_, index) =>
    fields.slice(index * width, (index + 1) * width),
  );
}
