// The names that a repository's source declares, which tell what package a snippet means before anything is built.
import { z } from "zod";
import { cachedValue } from "../../platform/cache/cached-value.js";
import { textOf } from "../../platform/git/file-text.js";
import type { TreeEntry } from "../../platform/git/objects.js";
import type { Repository } from "../../platform/git/repository.js";
import { unique } from "../../platform/support/text.js";
import type { DefaultBranch } from "../build/default-branch.js";
import type { OwnPackage } from "../build/own-packages.js";
import type { Context } from "../context.js";

const MAX_FILE_BYTES = 1_000_000;
const MAX_FILES = 200;
const BATCH_BYTES = 3_000_000;

const texts = z.array(z.string());
/** All but `all` are public ones. */
const declaredSchema = z.object({ namespaces: texts, types: texts, extensions: texts, all: texts });
type Declared = z.infer<typeof declaredSchema>;

const publicSchema = declaredSchema.omit({ all: true });
export type PublicNames = z.infer<typeof publicSchema>;

/** For each package in turn. */
export async function publicNamesOf(
  packages: OwnPackage[],
  { repository, commit }: DefaultBranch,
  context: Context,
): Promise<PublicNames[]> {
  const { toolchain } = context;
  const entries = new Map((await repository.entries(commit)).map((entry) => [entry.path, entry]));
  const sources = packages.map(({ project }) => project?.sources.flatMap((file) => entries.get(file) ?? []) ?? []);
  return cachedValue(context, ["names", await toolchain.host(), sources], z.array(publicSchema), async () => {
    const names: PublicNames[] = [];
    for (const files of sources) names.push(publicSchema.parse(await declaredIn(repository, files, context)));
    return names;
  });
}

/** Those of `names` that the repository declares anywhere, its tests and internal types included. */
export async function declaredAmong(
  names: string[],
  { repository, commit }: DefaultBranch,
  context: Context,
): Promise<string[]> {
  const entries = await repository.entries(commit);
  const declared: string[] = [];
  for (const name of names) {
    const spellings = [name, `${name}Attribute`];
    const mentioning = new Set(await repository.filesWith(commit, spellings));
    const isNamesake = ({ path }: TreeEntry): number => Number(path.includes(name));
    const files = entries.filter(({ path }) => mentioning.has(path)).sort((a, b) => isNamesake(b) - isNamesake(a));
    const { all } = await declaredIn(repository, files.slice(0, MAX_FILES), context);
    if (spellings.some((one) => all.includes(one))) declared.push(name);
  }
  return declared;
}

async function declaredIn(repository: Repository, files: TreeEntry[], { toolchain }: Context): Promise<Declared> {
  const batches: TreeEntry[][] = [];
  let room = 0;
  for (const file of files.filter(({ size, kind, absent }) => size <= MAX_FILE_BYTES && kind !== "link" && !absent)) {
    if (file.size >= room) {
      batches.push([]);
      room = BATCH_BYTES;
    }
    batches.at(-1)?.push(file);
    room -= file.size;
  }
  const found: Declared[] = [];
  for (const batch of batches) {
    const sources = [...(await repository.read(batch)).values()].map(({ content }) => textOf(content));
    found.push(...(await toolchain.compiler.ask({ op: "declared-names", sources }, z.array(declaredSchema))));
  }
  const merged = (key: keyof Declared): string[] => unique(found.flatMap((one) => one[key]));
  return {
    namespaces: merged("namespaces"),
    types: merged("types"),
    extensions: merged("extensions"),
    all: merged("all"),
  };
}
