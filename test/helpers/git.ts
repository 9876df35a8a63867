// Real git repositories, and small libraries to put in them.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { folderWith } from "./folders.js";

export const AUTHOR = { name: "Test", email: "test@example.invalid" };

const ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: AUTHOR.name,
  GIT_AUTHOR_EMAIL: AUTHOR.email,
  GIT_COMMITTER_NAME: AUTHOR.name,
  GIT_COMMITTER_EMAIL: AUTHOR.email,
};

export function git(folder, ...args) {
  return execFileSync("git", args, { cwd: folder, env: ENV, encoding: "utf8", stdio: "pipe" }).trim();
}

/** A repository whose `main` has one commit of `files`. In later commits, null removes a file. */
export function gitRepository(files) {
  const folder = folderWith();
  git(folder, "init", "-b", "main");
  function commit(changes, message = "Change files") {
    for (const [name, content] of Object.entries(changes)) {
      const file = path.join(folder, name);
      mkdirSync(path.dirname(file), { recursive: true });
      if (content === null) rmSync(file);
      else writeFileSync(file, content);
    }
    git(folder, "add", "--all");
    git(folder, "commit", "--allow-empty", "-m", message);
    return git(folder, "rev-parse", "HEAD");
  }
  /** Commits on a new branch, and goes back to `main`. */
  function branch(name, changes, from = "main") {
    git(folder, "checkout", "-b", name, from);
    const id = commit(changes, `Work on ${name}`);
    git(folder, "checkout", "main");
    return id;
  }
  return { folder, first: commit(files, "Start"), commit, branch, git: (...args) => git(folder, ...args) };
}

/** An empty repository to push to. */
export function bareRepository() {
  const folder = folderWith();
  git(folder, "init", "--bare", "-b", "main");
  return { folder, git: (...args) => git(folder, ...args) };
}
