// Assemblies that the user of this machine names, with what they refer to.
import { readdir, readFile, stat } from "node:fs/promises";
import path from "node:path";
import { frameworkAssets } from "../../../platform/runtimes/reference-packs.js";
import { MIB } from "../../../platform/sandbox/spec.js";
import { InputError } from "../../../platform/support/errors.js";
import type { Progress } from "../../../platform/support/progress.js";
import { unique } from "../../../platform/support/text.js";
import { majorOf } from "../../../platform/support/versions.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { type Identity, identify, PROBLEMS } from "./identity.js";
import type { Assembly, AssemblySet } from "./library.js";

// The assemblies go to the compiler host in one request, which must fit its memory.
const MAX_BYTES = 128 * MIB;

export interface LocalAssemblies extends AssemblySet {
  /** Assemblies that they refer to, and that are neither beside them nor in the reference packs. */
  missing: string[];
}

type Opened = Assembly & Identity;

/** Opens an assembly, or those directly in a folder. */
export async function openLocal(toolchain: Toolchain, target: string, progress: Progress): Promise<LocalAssemblies> {
  const isFolder = (await stat(target)).isDirectory();
  const folder = isFolder ? target : path.dirname(target);
  const files = (await readdir(folder).catch(() => []))
    .filter((name) => /\.(dll|exe)$/i.test(name))
    .sort()
    .map((name) => path.join(folder, name));
  const reader = new Reader(toolchain, target);
  const assemblies = isFolder ? await reader.all(files) : [await reader.one(target)];
  if (assemblies.length === 0) {
    throw new InputError("no-assemblies", `${target} holds no .NET assembly.`, "Its subfolders are not searched.");
  }
  const known = [...assemblies];
  // The loop also visits the assemblies that it adds, so indirect references are found too.
  for (const { references } of isFolder ? [] : known) {
    const wanted = references.filter(({ name }) => !known.some((other) => sameName(name, other.name)));
    const found = files.filter((file) => wanted.some(({ name }) => sameName(name, path.parse(file).name)));
    known.push(...(await reader.all(found)));
  }
  const packs = await packsFor(toolchain, known, progress);
  const present = [...known.map(({ name }) => name), ...packs.map((file) => path.basename(file, ".dll"))];
  const missing = unique(assemblies.flatMap(({ references }) => references.map(({ name }) => name))).filter(
    (name) => !present.some((other) => sameName(name, other)),
  );
  return { assemblies, references: [...known.slice(assemblies.length), ...packs], missing };
}

/** The reference packs of the release that the assemblies were built for, or else of the newest. */
async function packsFor(toolchain: Toolchain, assemblies: Opened[], progress: Progress): Promise<string[]> {
  // A core library gets no reference pack, which would define every basic type a second time.
  const isOtherCore = ({ name, references }: Opened): boolean =>
    references.length === 0 && ["System.Private.CoreLib", "mscorlib", "netstandard"].includes(name);
  if (assemblies.some(isOtherCore)) return [];
  const version = assemblies
    .flatMap((item) => [item, ...item.references])
    .find(({ name }) => name === "System.Runtime")?.version;
  // In .NET Core 3.1, System.Runtime has the version 4.2.
  const major = version?.startsWith("4.2.") ? 3 : majorOf(version ?? "");
  const runtimes = await toolchain.catalogue.defaults(progress);
  const runtime = runtimes.findLast((other) => majorOf(other.version) === major) ?? runtimes.at(-1);
  return runtime ? (await frameworkAssets(toolchain.packages, runtime, true)).references : [];
}

function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

class Reader {
  private bytes = 0;
  private readonly seen = new Set<string>();

  constructor(
    private readonly toolchain: Toolchain,
    private readonly target: string,
  ) {}

  async one(file: string): Promise<Opened> {
    if (!(await stat(file)).isFile()) throw new InputError("not-an-assembly", `${file} is not a regular file.`);
    const image = await this.read(file);
    if (image.length === 0) throw new InputError("not-an-assembly", `${file} is empty.`);
    const identity = await identify(this.toolchain, image);
    if (!("problem" in identity)) return { ...identity, image };
    const remedy = /\.nupkg$/i.test(file) ? "Unzip the package, and name an assembly under lib/." : undefined;
    throw new InputError("not-an-assembly", `${file} ${PROBLEMS[identity.problem]}.`, remedy);
  }

  /** Native libraries are skipped. A damaged assembly is an error, since its whole API would look removed. */
  async all(files: string[]): Promise<Opened[]> {
    const opened: Opened[] = [];
    for (const file of files) {
      if (this.seen.has(path.resolve(file)) || !(await stat(file)).isFile()) continue;
      const image = await this.read(file);
      const identity = await identify(this.toolchain, image);
      if (!("problem" in identity)) opened.push({ ...identity, image });
      else if (identity.problem === "damaged" || image.length === 0) {
        throw new InputError("not-an-assembly", `${file} ${PROBLEMS.damaged}.`);
      }
    }
    return opened;
  }

  private async read(file: string): Promise<Buffer> {
    this.seen.add(path.resolve(file));
    this.bytes += (await stat(file)).size;
    if (this.bytes <= MAX_BYTES) return readFile(file);
    throw new InputError(
      "too-large",
      `${this.target} is too large: up to ${MAX_BYTES / MIB} MiB of assemblies are read at once.`,
    );
  }
}
