// A bare repository that borrows a user's objects. Git works there, so the user's config and attributes play no part.
import { existsSync, rmSync } from "node:fs";
import { copyFile, mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { git, gitText } from "./git.js";

const open = new Set<string>();
process.on("exit", () => {
  for (const folder of open) rmSync(folder, { recursive: true, force: true });
});

export async function makeScratch(gitFolder: string): Promise<string> {
  const ask = (...question: string[]): Promise<string> => gitText(gitFolder, ["rev-parse", ...question]);
  const [common, format] = await Promise.all([
    ask("--path-format=absolute", "--git-common-dir"),
    ask("--show-object-format"),
  ]);
  const scratch = await mkdtemp(path.join(tmpdir(), "reprobot-git-"));
  open.add(scratch);
  await git(scratch, ["init", "--bare", "--template=", `--object-format=${format}`]);
  await mkdir(path.join(scratch, "objects/info"), { recursive: true });
  await writeFile(path.join(scratch, "objects/info/alternates"), `${path.join(common, "objects")}\n`);
  const shallow = path.join(common, "shallow");
  if (existsSync(shallow)) await copyFile(shallow, path.join(scratch, "shallow"));
  return scratch;
}

export async function removeScratch(folder: string): Promise<void> {
  if (open.delete(folder)) await rm(folder, { recursive: true, force: true });
}
