import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Repository } from "../../../src/platform/git/repository.js";
import { InputError } from "../../../src/platform/support/errors.js";
import { folderWith } from "../../helpers/folders.js";
import { AUTHOR, bareRepository, git, gitRepository } from "../../helpers/git.js";

function contents(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name));
  return files.filter((file) => statSync(file).isFile()).map((file) => [file, readFileSync(file, "latin1")]);
}

/** Serves a repository to those who have the token. It repeats a wrong one, as a careless server might. */
async function serve(folder, token) {
  const server = createServer((request, response) => {
    const given = Buffer.from(request.headers.authorization?.slice(6) ?? "", "base64").toString();
    if (given !== `x-access-token:${token}`)
      return response.writeHead(403, { "content-type": "text/plain" }).end(`Refused ${given}`);
    const [PATH_INFO, QUERY_STRING = ""] = request.url.split("?");
    const cgi = {
      PATH_INFO,
      QUERY_STRING,
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers["content-type"],
    };
    const env = {
      ...cgi,
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: folder,
      GIT_HTTP_EXPORT_ALL: "1",
      REMOTE_USER: "bot",
    };
    const backend = spawn("git", ["http-backend"], { env });
    request.pipe(backend.stdin);
    request.socket.write("HTTP/1.1 200 OK\r\nConnection: close\r\n");
    backend.stdout.pipe(request.socket);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

test("reads history, changes and files", async () => {
  const made = gitRepository({ "a.txt": "one\n", "old.txt": "old\n", "odd/*ü\t.txt": "odd" });
  const head = made.branch("topic", { "a.txt": "two\n", "old.txt": null, "b.txt": "b\n" });
  made.commit({ "later.txt": "" }, "Later\n\nWith a body.");
  made.git("checkout", "topic");
  const repository = await Repository.open(path.join(made.folder, "odd"));
  expect(await repository.defaultBranch()).toBe("main");
  expect(await repository.resolve("HEAD")).toBe(head);
  expect(await repository.mergeBase("main", "topic")).toBe(made.first);
  expect(await repository.log("main", { after: "topic" })).toMatchObject([
    { subject: "Later", body: "With a body.", parents: [made.first] },
  ]);
  expect(await repository.log("main")).toHaveLength(2);
  expect(await repository.changedFiles(made.first, "topic")).toEqual([
    { path: "a.txt", status: "modified" },
    { path: "b.txt", status: "added" },
    { path: "old.txt", status: "removed" },
  ]);
  expect(await repository.diff(made.first, head, ["a.txt"])).toMatch(/-one\n\+two\n$/);
  expect(await repository.files(head)).toEqual(["a.txt", "b.txt", "odd/*ü\t.txt"]);
  expect(await repository.readFile(head, "odd/*ü\t.txt")).toBe("odd");
  for (const absent of ["*.txt", "odd", "old.txt"]) expect(await repository.readFile(head, absent)).toBeUndefined();
});

test("bad refs, paths and folders are refused by name", async () => {
  const repository = await Repository.open(gitRepository({ a: "a" }).folder);
  for (const ref of ["--all", "", "nope", "main:a", "^main", "main..main", "a\0b"]) {
    await expect(repository.resolve(ref)).rejects.toMatchObject({ code: "unknown-ref" });
  }
  const remote = { url: bareRepository().folder };
  for (const ref of ["--mirror", "a:b", "*", "a b"]) {
    await expect(repository.push(remote, "main", ref)).rejects.toMatchObject({ code: "bad-ref" });
    await expect(repository.fetch(remote, [ref])).rejects.toMatchObject({ code: "bad-ref" });
  }
  for (const name of ["../up", "/root", ".git/config"]) {
    const commit = { parent: "main", files: { [name]: "" }, message: "m", author: AUTHOR };
    await expect(repository.commit(commit)).rejects.toMatchObject({ code: "bad-path" });
  }
  await expect(Repository.open(folderWith())).rejects.toThrow(InputError);
});

test("commits and force-pushes without changing the user's repository or running what it names", async () => {
  const made = gitRepository({ "a.txt": "one\n", gone: "", ".gitattributes": "* filter=x diff=x\n" });
  made.branch("topic", { "b.txt": "b\n" });
  const marker = path.join(folderWith(), "ran");
  const hooks = folderWith();
  const program = path.join(hooks, "pre-push");
  writeFileSync(program, `#!/bin/sh\ntouch ${marker}\n`, { mode: 0o755 });
  for (const key of ["core.fsmonitor", "filter.x.clean", "filter.x.smudge", "diff.x.textconv", "diff.external"])
    made.git("config", key, program);
  made.git("config", "core.hooksPath", hooks);
  const before = contents(made.folder);
  const repository = await Repository.open(made.folder);
  const fork = bareRepository();
  for (const text of ["first\n", "second\n"]) {
    const files = { "ref/a.cs": text, gone: null };
    const id = await repository.commit({ parent: "main", tree: "topic", files, message: "Propose", author: AUTHOR });
    expect(await repository.diff("main", id)).toContain(`+${text}`);
    await repository.push({ url: fork.folder }, id, "api-proposal/x");
  }
  expect(fork.git("log", "--format=%s", "api-proposal/x")).toBe("Propose\nStart");
  expect(fork.git("ls-tree", "-r", "--name-only", "api-proposal/x")).toBe(".gitattributes\na.txt\nb.txt\nref/a.cs");
  expect(fork.git("show", "api-proposal/x:ref/a.cs")).toBe("second");
  await repository.close();
  expect(existsSync(marker)).toBe(false);
  expect(contents(made.folder)).toEqual(before);
});

test("a shallow clone knows origin's branches", async () => {
  const made = gitRepository({ a: "a" });
  made.commit({ a: "b" });
  const topic = made.branch("topic", { a: "c" });
  const clone = folderWith();
  git(clone, "clone", "--depth=1", "--no-single-branch", `file://${made.folder}`, ".");
  const repository = await Repository.open(clone);
  expect(await repository.resolve("topic")).toBe(topic);
  expect(await repository.log("main")).toHaveLength(1);
});

test("a mirror follows its remote, keeps a fork's names apart, and keeps the token to itself", async () => {
  const made = gitRepository({ a: "a" });
  made.git("update-ref", "refs/pull/1/head", made.branch("topic", { a: "b" }));
  made.git("branch", "-m", "main", "live");
  const remote = { url: await serve(path.join(made.folder, ".git"), "s3cret"), token: "s3cret" };
  const home = folderWith();
  await Promise.all([Repository.mirror(home, "o/r", remote), Repository.mirror(home, "o/r", remote)]);
  const later = made.commit({ a: "later" });
  const mirror = await Repository.mirror(home, "o/r", remote);
  expect(await mirror.defaultBranch()).toBe("live");
  expect(await mirror.fetch(remote, ["refs/pull/1/head"])).toEqual([await mirror.resolve("refs/pull/1/head")]);
  const fork = gitRepository({ b: "b" });
  fork.git("branch", "live");
  expect(await mirror.fetch({ url: fork.folder }, ["live"])).toEqual([fork.first]);
  expect(await mirror.resolve("live")).toBe(later);
  await mirror.push(remote, later, "copy");
  expect(made.git("rev-parse", "copy")).toBe(later);
  expect(contents(home).join()).not.toMatch(/s3cret|extraheader/i);
  await expect(mirror.fetch({ ...remote, token: "wr0ng" }, ["live"])).rejects.toThrow("Refused x-access-token:***");
  await expect(mirror.fetch({ url: remote.url.replace("//", "//me:pw@") }, ["live"])).rejects.toMatchObject({
    code: "bad-remote",
  });
});
