// A cache entry lists the sizes of its files, so that one which was cut short or lost is noticed.
import { existsSync, lstatSync, readFileSync } from "node:fs";
import { lstat, readdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { LRUCache } from "lru-cache";
import * as z from "zod";
import { hasCode } from "../support/errors.js";

/** The name of the size list. The C# host writes it too, for the packages that it unpacks. */
export const CONTENTS = ".contents.json";
const contentsSchema = z.record(z.string(), z.number());

export async function writeContents(folder: string): Promise<void> {
  await writeFile(path.join(folder, CONTENTS), JSON.stringify(await sizesIn(folder)));
}

/**
 * Larger entries are not checked on every use: a runtime has hundreds of files, which would add a tenth to a small
 * job's time.
 */
const MANY_FILES = 100;
const checkedLately = new LRUCache<string, true>({ max: 200, ttl: 60_000 });

/**
 * Whether an entry's files match its size list. An entry from before those lists counts as whole, unless one of its
 * JSON files is broken.
 */
export function isWhole(folder: string): boolean {
  const read = (name: string): unknown => JSON.parse(readFileSync(path.join(folder, name), "utf8"));
  try {
    if (checkedLately.has(folder)) return true;
    if (existsSync(path.join(folder, CONTENTS))) {
      const sizes = Object.entries(contentsSchema.parse(read(CONTENTS)));
      const whole = sizes.every(([name, size]) => lstatSync(`${folder}/${name}`).size === size);
      if (whole && sizes.length > MANY_FILES) checkedLately.set(folder, true);
      return whole;
    }
    for (const name of ["runtime.json", "manifest.json", "names.json"])
      if (existsSync(path.join(folder, name))) read(name);
    return true;
  } catch (error) {
    // A fault such as too many open files says nothing about the entry.
    if (error instanceof Error && "syscall" in error && !hasCode(error, "ENOENT", "ENOTDIR", "EISDIR")) throw error;
    return false;
  }
}

/** An entry's size in bytes. A file or folder that is deleted meanwhile counts as empty. */
export async function sizeOf(entry: string): Promise<number> {
  const sizes = await readFile(path.join(entry, CONTENTS), "utf8")
    .then((text) => contentsSchema.parse(JSON.parse(text)))
    .catch(() => sizesIn(entry));
  return Object.values(sizes).reduce((sum, size) => sum + size, 0);
}

async function sizesIn(entry: string): Promise<Record<string, number>> {
  const names = ["", ...(await readdir(entry, { recursive: true }).catch(() => []))];
  const infos = await Promise.all(names.map((name) => lstat(path.join(entry, name)).catch(() => undefined)));
  return Object.fromEntries(
    names.flatMap((name, index) => (infos[index]?.isFile() ? [[name, infos[index].size]] : [])),
  );
}
