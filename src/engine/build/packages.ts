// A workload's packages for one runtime. Which versions to ask for is decided here, and NuGet's libraries do the rest.

import { readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { LRUCache } from "lru-cache";
import * as z from "zod";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { isAllowed } from "../../platform/nuget/allow-list.js";
import { FEED_MOUNT, MAX_NEW_PACKAGES } from "../../platform/nuget/package-store.js";
import { type CompileAssets, generatorsIn } from "../../platform/runtimes/reference-packs.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { PLATFORM } from "../../platform/runtimes/runtime-install.js";
import type { Mount } from "../../platform/sandbox/spec.js";
import { ExplainedError, SetupError } from "../../platform/support/errors.js";
import { contentHash } from "../../platform/support/hash.js";
import { inTurn, unlessAborted } from "../../platform/support/pace.js";
import { quote, unique } from "../../platform/support/text.js";
import { compareVersions, isPreview, majorOf, releaseName, targetFramework } from "../../platform/support/versions.js";
import { currentWork } from "../../platform/support/work.js";
import type { Toolchain } from "../../platform/toolchain.js";
import type { PackageChoice, PublishedLibrary, Target } from "../model.js";

/** Where a program and its libraries lie in the sandbox. */
export const APP_FOLDER = "/app";
const MAX_PACKAGES = 120;
const MAX_COMPANION_VERSIONS = 40;

export interface PackageGraph extends CompileAssets {
  libraries: Mount[];
  /** The versions taken for the packages that were asked for. */
  chosen: { id: string; version: string }[];
  /** Those of `references` that belong to the library under study. */
  own: string[];
}

/** A package is missing from the feed, or has no build for the release. */
export class PackageUnavailable extends ExplainedError {}

const files = z.array(z.string());
const nodesSchema = z.array(
  z.object({
    id: z.string(),
    version: z.string(),
    direct: z.boolean(),
    compile: files,
    run: files,
    resources: files,
    analyzers: files,
  }),
);
type Node = z.infer<typeof nodesSchema>[number];
const answerSchema = nodesSchema.or(
  z.object({ problem: z.enum(["missing", "incompatible", "too-many"]), id: z.string() }),
);

/** Packages that are numbered like the runtime that they ship with. */
export function shipsWithRuntime(id: string): boolean {
  return /^(System\.(?!Reactive|CommandLine|Linq\.Async$|IdentityModel)|Microsoft\.(Extensions|AspNetCore|EntityFrameworkCore|Bcl|Data\.Sqlite))/i.test(
    id,
  );
}

/** Whether two packages are named as parts of one product, as `Serilog` and `Serilog.Sinks.File` are. */
export function inFamily(id: string, other: string): boolean {
  const [first, second] = [id, other].map((name) => /^((system|microsoft)\.)?[^.]*/.exec(name.toLowerCase())?.[0]);
  return first === second;
}

export function sameId(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export async function resolvePackages(
  toolchain: Toolchain,
  stated: PackageChoice[],
  { runtime, library }: Target,
  frameworkReferences: string[],
  /** Where it is given, any other package was allowed by a repository, and may bring in only public ones. */
  allowList: readonly string[] = ["*"],
): Promise<PackageGraph> {
  const release = library?.kind === "build" ? library.release : library;
  const added = stated.filter(({ companion }) => companion).map(({ id }) => id);
  const subject = release && { ...release, companions: unique([...release.companions, ...added]) };
  const inBox = frameworkReferences.map((file) => path.basename(file, ".dll"));
  // As in the SDK, the framework's copy wins unless the package is newer.
  const isInBox = ({ id, version = "0.0", pinned }: PackageChoice): boolean =>
    !pinned &&
    inBox.some((name) => sameId(name, id)) &&
    (majorOf(lowest(version)) < 5 || compareVersions(lowest(version), runtime.version) <= 0);
  const moving = subject ? [subject.id, ...subject.companions] : [];
  const others = stated.filter((choice) => !moving.some((id) => sameId(id, choice.id)) && !isInBox(choice));
  const wanted = await Promise.all([
    ...others.map((choice) => want(toolchain, choice, (listed) => rangesFor(choice, listed, runtime))),
    ...(library?.kind === "package"
      ? [want(toolchain, { id: library.id, version: `[${library.version}]` }, () => [`[${library.version}]`])]
      : []),
    ...(subject ? companionWants(toolchain, subject, stated) : []),
  ]);
  const guarded = wanted.map((one) => ({ ...one, publicOnly: !isAllowed(one.id, allowList) }));
  const nodes = wanted.length > 0 ? await resolveGraph(toolchain, guarded, runtime, inBox) : [];

  const references = (some: Node[]): string[] =>
    some.flatMap((node) => node.compile.map((file) => `${folderOf(node)}/${file}`));
  const own = nodes.filter(({ id }) => moving.some((other) => inFamily(id, other)));
  const mounts = nodes.flatMap((node) => {
    const mount = (file: string, depth: number): Mount => ({
      source: toolchain.packages.onHost(`${folderOf(node)}/${file}`),
      target: [APP_FOLDER, ...file.split("/").slice(-depth)].join("/"),
    });
    // Each mount slows the start, so only the library under study gets its translations.
    return [
      ...node.run.map((file) => mount(file, 1)),
      ...(own.includes(node) ? node.resources.map((file) => mount(file, 2)) : []),
    ];
  });
  return {
    references: references(nodes),
    generators: nodes.flatMap((node) => generatorsIn(folderOf(node), node.analyzers)),
    libraries: lastOfEachTarget(mounts),
    chosen: nodes.filter(({ direct }) => direct).map(({ id, version }) => ({ id, version })),
    own: references(own),
  };
}

export function lastOfEachTarget(mounts: Mount[]): Mount[] {
  return [...new Map(mounts.map((mount) => [mount.target, mount])).values()];
}

/** The first number of a version or a range. */
export function lowest(range: string): string {
  return /\d[\w.-]*/.exec(range)?.[0].replace(/\.$/, "") ?? "0.0";
}

interface Want {
  id: string;
  /** Tried in turn, until one has a build for the runtime. */
  ranges: string[];
  listed: string[];
  alone: boolean;
  fits?: Pick<PublishedLibrary, "id" | "version">;
}

async function want(
  { feed }: Toolchain,
  { id, version, alone = false }: PackageChoice,
  ranges: (listed: string[]) => string[],
): Promise<Want> {
  // An exact version needs no list, so our own helpers work offline once their packages are here.
  const listed = version && /^\[[^,]+\]$/.test(version) ? [] : (await feed.listed(id)).map((entry) => entry.version);
  return { id, ranges: ranges(listed), listed, alone };
}

function companionWants(
  toolchain: Toolchain,
  library: Omit<PublishedLibrary, "kind">,
  stated: PackageChoice[],
): Promise<Want>[] {
  const statedVersion = (id: string): string | undefined => stated.find((choice) => sameId(choice.id, id))?.version;
  const exact = `[${library.version}]`;
  return library.companions.map(async (id) => {
    const own = statedVersion(id);
    const ranges = (listed: string[]): string[] => {
      // Packages that are released together move together.
      const together = listed.includes(library.version) && (!own || own === statedVersion(library.id));
      const newestFirst = released(listed).slice(-MAX_COMPANION_VERSIONS).reverse();
      return [...(together ? [exact] : []), ...(own ? [own] : []), ...newestFirst];
    };
    return { ...(await want(toolchain, { id }, ranges)), fits: { id: library.id, version: library.version } };
  });
}

/** Previews count only where there is nothing else. */
export function released(versions: string[]): string[] {
  return versions.some((version) => !isPreview(version)) ? versions.filter((version) => !isPreview(version)) : versions;
}

function rangesFor({ id, version }: PackageChoice, listed: string[], runtime: Runtime): string[] {
  if (version) return [version];
  // The System packages of 3.1 were numbered 4.7.
  const limit = majorOf(runtime.version) === 3 && /^System\./i.test(id) ? 4 : majorOf(runtime.version);
  const fitting = released(listed).filter((other) => !shipsWithRuntime(id) || majorOf(other) <= limit);
  const newestOfMajor = new Map(fitting.map((other) => [majorOf(other), other]));
  return fitting.length > 0 ? [...newestOfMajor.values()].reverse().slice(0, 4) : [released(listed)[0] ?? "*"];
}

function folderOf({ id, version }: Node): string {
  return `${FEED_MOUNT}/${`${id}/${version}`.toLowerCase()}`;
}

const graphs = new LRUCache<string, Node[]>({ max: 200 });

/** The answer is kept on disk, so that a second run needs neither the feed nor its client. */
async function resolveGraph(
  { feed, packages }: Toolchain,
  wanted: Want[],
  runtime: Runtime,
  inBox: string[],
): Promise<Node[]> {
  const folder = await packages.feedFolder();
  const request = {
    ...{ packages: wanted, inBox, platform: PLATFORM, most: MAX_NEW_PACKAGES, maxGraph: MAX_PACKAGES },
    ...{ framework: targetFramework(runtime.version), runtime: runtime.core.version },
  };
  const file = path.join(folder, ".graphs", contentHash(request), "graph.json");
  async function resolve(partial: string): Promise<void> {
    const answer = await feed.resolve({ ...request, folder }, answerSchema);
    if (Array.isArray(answer)) return writeFile(path.join(partial, path.basename(file)), JSON.stringify(answer));
    const asked = wanted.find(({ id }) => id === answer.id)?.ranges;
    const name = quote(`${answer.id} ${asked?.length === 1 ? asked[0]?.replace(/^\[([^,]*)\]$/, "$1") : ""}`);
    const messages = {
      missing: `The feed has no package ${name}.`,
      incompatible: `${name} has no build for ${releaseName(runtime.version)}.`,
      "too-many": `The packages bring in more than ${MAX_PACKAGES} others.`,
    };
    throw new PackageUnavailable("package", messages[answer.problem]);
  }
  async function read(): Promise<Node[]> {
    await ensureFolder(path.dirname(file), resolve);
    const nodes = graphs.get(file) ?? nodesSchema.parse(JSON.parse(await readFile(file, "utf8")));
    graphs.set(file, nodes);
    return nodes;
  }
  // Resolving again fetches the packages that were evicted or damaged.
  async function readWhole(): Promise<Node[]> {
    for (const _ of [1, 2, 3]) {
      const nodes = await read();
      if (packages.useAll(nodes.map(folderOf))) return nodes;
      graphs.delete(file);
      await rm(path.dirname(file), { recursive: true, force: true });
    }
    throw new SetupError("packages", "A package was removed from the disk each time it was fetched.");
  }
  return unlessAborted(inTurn(file, readWhole), currentWork().signal);
}

export function unlessUnavailable<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof PackageUnavailable) return undefined;
    throw error;
  });
}
