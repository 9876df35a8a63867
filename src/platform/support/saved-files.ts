// A solution as people save it, from a zip or a folder: without its build output, and within limits.
import { lstat, readdir, readFile, realpath } from "node:fs/promises";
import path from "node:path";

import { describeError, InputError } from "./errors.js";
import { quote } from "./text.js";

export const MAX_ARCHIVE_BYTES = 100 * 1024 * 1024;
const MAX_BYTES = 16 * 1024 * 1024;
const MAX_FILES = 2000;
const MAX_ENTRIES = 50_000;
const MAX_PATH = 260;
const LEFT_OUT =
  /(^|\/)(bin|obj|node_modules|__MACOSX|\.(git|vs|idea))(\/|$)|(^|\/)(\._[^/]*|\.DS_Store)$|\.(dll|exe|pdb|so|dylib|nupkg|zip)$/i;

export type SavedFiles = Map<string, Buffer>;

/** Decides which files are kept, and refuses those that would pass a limit before they are read. */
export class SavedFilter {
  private entries = 0;
  private files = 0;
  private bytes = 0;

  constructor(private readonly name: string) {}

  /** Its path with forward slashes, or undefined for one that is left out. */
  admit(given: string, size: number): string | undefined {
    const file = given.replaceAll("\\", "/").replace(/^(\.\/)+/, "");
    if (++this.entries > MAX_ENTRIES) this.refuse(`has more than ${MAX_ENTRIES} entries`);
    if (/^(\/|[A-Za-z]:)|(^|\/)\.\.(\/|$)|\p{Cc}/u.test(file))
      this.refuse(`has a path that reaches outside its folder, ${quote(given)}`, "bad-archive");
    if (file === "" || file.endsWith("/") || LEFT_OUT.test(file)) return undefined;
    if (file.length > MAX_PATH) this.refuse(`has a path of more than ${MAX_PATH} characters`);
    if (++this.files > MAX_FILES) this.refuse(`has more than ${MAX_FILES} files`);
    this.bytes += size;
    if (this.bytes > MAX_BYTES)
      this.refuse(`holds more than ${MAX_BYTES / 1024 / 1024} MiB, not counting \`bin\` and \`obj\``);
    return path.posix.normalize(file);
  }

  private refuse(why: string, code = "too-large"): never {
    throw new InputError(code, `${quote(this.name)} ${why}.`);
  }
}

export async function readZip(archive: Buffer, name: string): Promise<SavedFiles> {
  const { unzipSync } = await import("fflate");
  const filter = new SavedFilter(name);
  const paths = new Map<string, string | undefined>();
  try {
    // An entry is unpacked into a buffer of the size that it states, so one that lies cannot grow past it.
    const entries = unzipSync(archive, {
      filter: (entry) =>
        paths.set(entry.name, filter.admit(entry.name, Math.max(entry.originalSize, entry.size))).get(entry.name) !==
        undefined,
    });
    return new Map(Object.entries(entries).map(([entry, content]) => [paths.get(entry) ?? "", Buffer.from(content)]));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("bad-archive", `${quote(name)} is not a zip that can be read: ${describeError(error)}.`);
  }
}

/** A zip, a folder or one file. Links are not followed. */
export async function readSaved(place: string): Promise<SavedFiles> {
  const name = path.basename(path.resolve(place));
  const info = await lstat(await realpath(place));
  if (info.isFile() && /\.zip$/i.test(name)) {
    if (info.size > MAX_ARCHIVE_BYTES)
      throw new InputError("too-large", `${quote(name)} is larger than ${MAX_ARCHIVE_BYTES / 1024 / 1024} MiB.`);
    return readZip(await readFile(place), name);
  }
  const filter = new SavedFilter(name);
  const files: SavedFiles = new Map();
  async function add(file: string, relative: string): Promise<void> {
    const stats = relative === "" || file === place ? info : await lstat(file);
    if (stats.isDirectory() && !LEFT_OUT.test(relative))
      for (const entry of (await readdir(file)).sort())
        await add(path.join(file, entry), path.posix.join(relative, entry));
    const kept = stats.isFile() ? filter.admit(relative, stats.size) : undefined;
    if (kept) files.set(kept, await readFile(file));
  }
  await add(place, info.isDirectory() ? "" : name);
  return files;
}
