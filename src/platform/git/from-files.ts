// Puts loose files into a temporary repository as one commit, since the build code works on commits.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import type { FileTree } from "../sandbox/spec.js";
import { git } from "./git.js";
import { Repository } from "./repository.js";

export async function withFilesAsCommit<T>(
  files: FileTree,
  use: (repository: Repository, commit: string) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(path.join(tmpdir(), "reprobot-files-"));
  try {
    await git(folder, ["init", "--bare", "--template="]);
    const head = `commit refs/heads/main\ncommitter Reprobot <> ${Math.floor(Date.now() / 86_400_000) * 86_400} +0000\ndata 0\n`;
    const entries = [...files].flatMap(([name, { content }]) => [
      Buffer.from(`M 644 inline "${name.replace(/["\\]/g, "\\$&")}"\ndata ${content.length}\n`),
      content,
      Buffer.from("\n"),
    ]);
    await git(folder, ["fast-import", "--quiet"], { input: Buffer.concat([Buffer.from(head), ...entries]) });
    const repository = await Repository.open(folder);
    return await use(repository, await repository.resolve("main")).finally(() => repository.close());
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
