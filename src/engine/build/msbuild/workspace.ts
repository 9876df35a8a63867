// A commit's files in a sandbox that has an SDK, and what a command makes of them.

import path from "node:path";
import { sdkAt } from "../../../platform/host/sdk.js";
import { FEED_MOUNT } from "../../../platform/nuget/package-store.js";
import { packTree, unpackTree } from "../../../platform/sandbox/archive.js";
import type { SandboxResult } from "../../../platform/sandbox/run.js";
import { type FileTree, type Limits, MIB, type Mount } from "../../../platform/sandbox/spec.js";
import { unique } from "../../../platform/support/text.js";
import type { Context } from "../../context.js";
import type { Product } from "../commit-cache.js";
import type { CheckedOut, CheckoutRequest } from "./checkout.js";
import { checkOut, MAX_BYTES } from "./checkout.js";

export const BUILD_LIMITS: Limits = {
  timeMs: 15 * 60_000,
  memoryBytes: 4096 * MIB,
  tasks: 512,
  outputBytes: 16 * MIB,
  diskBytes: 4096 * MIB,
  openFiles: 4096,
};

/** Where the commit's files and the SDK are, inside. */
export const ROOT = "/work/repo";
export const SDK_MOUNT = "/sdk";
export const CACHE_MOUNT = "/package-cache";
const MADE = "made.tar";

/** What a command left behind. A later one, on any commit, can go on from it. */
export interface Workspace {
  /** The files that were made or changed, by their paths in the repository. */
  made: FileTree;
  /** The commit's files as the command saw them. */
  sources: Map<string, { blob: string; modified?: Date }>;
  /** Those whose builds have had a hand in it. */
  commits: string[];
}

export interface BuildInput extends CheckoutRequest {
  from?: Workspace;
  /** The operator's folder of a package cache that restores may read. */
  packages?: string;
  mounts?: Mount[];
  /** Patterns as for `find -path`, of files that are not brought out. All that is brought out is held in memory. */
  omit?: string[];
  limits?: Partial<Limits>;
  env?: Record<string, string>;
}

export interface BuildCommand extends BuildInput {
  /** It starts in the repository's root, with `dotnet` on its path. */
  command: string[];
  /** More files, by their paths under /work. They are older than any build. */
  files?: Record<string, string>;
  /** The files and folders of the repository to keep. The default is all that was made. */
  keep?: string[];
}

export interface CommandResult extends Omit<SandboxResult, "collected">, Pick<CheckedOut, "missing" | "absent"> {
  workspace: Workspace;
}

// Above the repository, whose own configurations are left out: no other source could be reached.
function nugetConfig(cache: boolean): string {
  const feed = `<add key="reprobot" value="${FEED_MOUNT}" />`;
  const folders = cache ? `<add key="cache" value="${CACHE_MOUNT}" />${feed}` : feed;
  return `<configuration><packageSources><clear />${feed}</packageSources>
<fallbackPackageFolders>${folders}</fallbackPackageFolders></configuration>`;
}

// Sources that the command left alone are removed, so that only its own work is brought out.
const WRAPPER = `mkdir -p ${ROOT} && cd ${ROOT} && touch /tmp/.start || exit; "$@"; status=$?
while read -r pattern; do find . -type f -path "$pattern" -delete; done </reprobot/omit
xargs -0r sh -c 'find "$@" -maxdepth 0 ! -newer /tmp/.start -delete' sh </reprobot/sources 2>/dev/null; exit $status`;

export const BUILD_ENVIRONMENT = {
  PATH: `${SDK_MOUNT}:/usr/bin:/bin`,
  DOTNET_ROOT: SDK_MOUNT,
  DOTNET_HOST_PATH: `${SDK_MOUNT}/dotnet`,
  DOTNET_CLI_TELEMETRY_OPTOUT: "1",
  DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE: "1",
  DOTNET_SKIP_WORKLOAD_INTEGRITY_CHECK: "1",
  DOTNET_GENERATE_ASPNET_CERTIFICATE: "0",
  DOTNET_NOLOGO: "1",
  DOTNET_EnableDiagnostics: "0",
  DOTNET_EnableWriteXorExecute: "0",
  // A build is over before optimising its tools would pay.
  DOTNET_TieredPGO: "0",
  DOTNET_TC_CallCountThreshold: "400",
  DOTNET_gcServer: "0",
  DOTNET_gcConcurrent: "0",
  DOTNET_GCgen0size: "4000000",
  MSBUILDDISABLENODEREUSE: "1",
  NuGetAudit: "false",
  // A build step may run a tool that was built for an older release.
  DOTNET_ROLL_FORWARD: "Major",
};

/** Runs a command once. It sees the packages that the folder feed has by now. */
export async function runInWorkspace(request: BuildCommand, context: Context): Promise<CommandResult> {
  const { toolchain, signal } = context;
  const checkout = await checkOut(request, context);
  const { tree, commit, missing, absent } = checkout;
  const sources = dateFiles(checkout, request.from);
  const work: FileTree = new Map(
    [...(request.from?.made ?? []), ...tree].map(([name, file]) => [`repo/${name}`, file]),
  );
  for (const [name, text] of Object.entries(request.files ?? {})) work.set(name, { content: Buffer.from(text) });
  const sdk = request.sdk ? sdkAt(request.sdk) : toolchain.sdk;
  // With a new commit id in its version, every assembly would be compiled again.
  const stamp = { SourceRevisionId: request.from?.commits[0] ?? commit };
  const spec = {
    command: ["sh", "-c", WRAPPER, "sh", ...request.command],
    mounts: [
      { source: sdk.root, target: SDK_MOUNT },
      { source: await toolchain.packages.wholeFeed(), target: FEED_MOUNT },
      ...(request.packages ? [{ source: request.packages, target: CACHE_MOUNT }] : []),
      ...(request.mounts ?? []),
    ],
    files: {
      "/work/NuGet.Config": nugetConfig(request.packages !== undefined),
      "/reprobot/omit": (request.omit ?? []).map((pattern) => `${pattern}\n`).join(""),
      "/reprobot/sources": [...tree.keys()].map((name) => `./${name}\0`).join(""),
    },
    work,
    collect: { paths: (request.keep ?? ["."]).map((name) => path.posix.join("repo", name)), maxBytes: MAX_BYTES },
    env: { ...BUILD_ENVIRONMENT, ...checkout.env, ...stamp, ...request.env },
    limits: { ...BUILD_LIMITS, ...request.limits },
  };
  const { collected = new Map(), ...result } = await toolchain.pool.run(spec, signal);
  const made: FileTree = new Map([...filesUnder(collected, "repo")].filter(([name]) => !name.startsWith(".git/")));
  return {
    ...result,
    missing,
    absent,
    workspace: { made, sources, commits: unique([...(request.from?.commits ?? []), commit]) },
  };
}

/** A file that differs from the earlier workspace's is dated now, so that MSBuild builds again what depends on it. */
function dateFiles({ tree, blobs }: CheckedOut, from?: Workspace): Workspace["sources"] {
  const sources: Workspace["sources"] = new Map();
  const now = new Date();
  for (const [name, blob] of blobs) {
    const earlier = from?.sources.get(name);
    const modified = !from || (earlier?.blob === blob && !from.made.has(name)) ? earlier?.modified : now;
    sources.set(name, { blob, modified });
    Object.assign(tree.get(name) ?? {}, { modified });
  }
  return sources;
}

/** What a command made, for the commit cache. An archive keeps the files' times, which MSBuild compares. */
export function packMade(made: FileTree): Product {
  return new Map([[MADE, packTree(made)]]);
}

/** Undefined where the archive is damaged. */
export function unpackMade(product: Product): Promise<FileTree | undefined> {
  return unpackTree(product.get(MADE) ?? Buffer.alloc(0), { paths: ["."] });
}

/** The files under a folder, by their paths in it. */
export function filesUnder(tree: FileTree, folder: string): FileTree {
  const prefix = folder === "." ? "" : `${folder}/`;
  return new Map(
    [...tree].flatMap(([name, file]) => (name.startsWith(prefix) ? [[name.slice(prefix.length), file]] : [])),
  );
}

/** A path inside the sandbox as a path of the repository, where it is one. */
export function inRepository(file: string): string | undefined {
  const normal = path.posix.normalize(file);
  return normal.startsWith(`${ROOT}/`) ? normal.slice(ROOT.length + 1) : undefined;
}
