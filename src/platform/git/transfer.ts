// Copies a repository to a machine that cannot fetch it: its refs, and a pack of the objects that the other side lacks.
import { createWriteStream } from "node:fs";
import { mkdtemp, rename, rm } from "node:fs/promises";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import * as z from "zod";
import { git, gitText } from "./git.js";

const refName = z.string().regex(/^refs\/\S+$/);
export const refsSchema = z.object({ head: refName, ids: z.record(refName, z.string().regex(/^[\da-f]{40,64}$/)) });
export type Refs = z.infer<typeof refsSchema>;

/** Takes the ids that this side has, and returns the refs and a pack of the missing objects. */
export type PackSource = (has: string[]) => Promise<{ refs: Refs; pack: AsyncIterable<Buffer> }>;

/** The pack's file lasts until `use` ends. */
export async function writePack(
  folder: string,
  has: string[],
  signal: AbortSignal | undefined,
  use: (refs: Refs, file: string) => Promise<void>,
): Promise<void> {
  const refs = { head: await gitText(folder, ["symbolic-ref", "HEAD"]), ids: await readRefs(folder) };
  const checked = await gitText(folder, ["cat-file", "--batch-check=%(objectname)"], { input: lines(has) });
  const common = checked.split("\n").filter((line) => /^\w+$/.test(line));
  const input = lines([...Object.values(refs.ids), ...common.map((id) => `^${id}`)]);
  await inTemporary(folder, async (temporary) => {
    const args = ["pack-objects", "--quiet", "--revs", "--delta-base-offset", path.join(temporary, "out")];
    await use(refs, path.join(temporary, `out-${await gitText(folder, args, { input, signal })}.pack`));
  });
}

export async function readPack(folder: string, source: PackSource): Promise<void> {
  const before = await readRefs(folder);
  const { refs, pack } = await source([...new Set(Object.values(before))]);
  await inTemporary(folder, async (temporary) => {
    const file = (ending: string): string => path.join(temporary, `in.${ending}`);
    await pipeline(pack, createWriteStream(file("pack")));
    const name = await gitText(folder, ["index-pack", file("pack")]);
    // The index is moved last, because git starts to use a pack as soon as it finds its index.
    for (const ending of ["pack", "idx"])
      await rename(file(ending), path.join(folder, "objects", "pack", `pack-${name}.${ending}`));
  });
  // Removals come first, since the ref `a` must be gone before `a/b` can be created.
  const removals = Object.keys(before).flatMap((name) => (name in refs.ids ? [] : `delete ${name}`));
  const updates = Object.entries(refs.ids).flatMap(([name, id]) => (before[name] === id ? [] : `update ${name} ${id}`));
  for (const commands of [removals, updates]) await git(folder, ["update-ref", "--stdin"], { input: lines(commands) });
  await git(folder, ["symbolic-ref", "HEAD", refs.head]);
  await git(folder, ["gc", "--auto", "--quiet"]);
}

async function readRefs(folder: string): Promise<Refs["ids"]> {
  const listing = await gitText(folder, ["for-each-ref", "--format=%(refname) %(objectname)"]);
  return Object.fromEntries(listing.split("\n").flatMap((line) => (line ? [line.split(" ")] : [])));
}

async function inTemporary(folder: string, work: (temporary: string) => Promise<void>): Promise<void> {
  const temporary = await mkdtemp(path.join(folder, "transfer-"));
  await work(temporary).finally(() => rm(temporary, { recursive: true, force: true }));
}

function lines(items: string[]): string {
  return items.map((item) => `${item}\n`).join("");
}
