// A commit's files as a build wants them: with git data and submodules, and with no pin of an SDK or a NuGet source.
import { z } from "zod";
import { orNone } from "../../../platform/git/git.js";
import { ASIDE } from "../../../platform/git/paths.js";
import { repositoryName } from "../../../platform/git/project.js";
import { Repository } from "../../../platform/git/repository.js";
import { submoduleAddress } from "../../../platform/git/submodules.js";
import type { VersionTag } from "../../../platform/git/version-tags.js";
import { versionTags } from "../../../platform/git/version-tags.js";
import type { FileTree, TreeFile } from "../../../platform/sandbox/spec.js";
import { MIB } from "../../../platform/sandbox/spec.js";
import { InputError } from "../../../platform/support/errors.js";
import type { Context } from "../../context.js";
import { languageOfYear } from "./frameworks.js";
import { parseJson } from "./wanted.js";

// Files enter and leave the sandbox through pipes, so a build has no folder on the host, and they are held in memory.
export const MAX_BYTES = 1024 * MIB;
const IMPORTED = ["Directory.Build.props", "Directory.Build.targets", "Directory.Packages.props"];
const MAX_SUBMODULES = 20;
const MAX_ABSENT = 20;

export interface CheckoutRequest {
  repository: Repository;
  commit: string;
  /** Takes only these files and folders of the commit. */
  paths?: string[];
  /** The operator's folder of an SDK, in place of the machine's. */
  sdk?: string;
  /** The default is that of the commit's highest version tag. */
  version?: Pick<VersionTag, "tag" | "version">;
  /** Files whose content the clone lacks are there, and empty. */
  emptyIfAbsent?: boolean;
  /** Only a library is built, so submodules of tests and samples are left out. */
  libraryOnly?: boolean;
}

export interface CheckedOut {
  commit: string;
  tree: FileTree;
  /** The id of each file's content. */
  blobs: Map<string, string>;
  /** What tells versioning tools the version without a history. */
  env: Record<string, string>;
  /** The paths of the submodules that could not be had. */
  missing: string[];
  /** The paths of the files whose content the clone lacks. */
  absent: string[];
}

export async function checkOut(request: CheckoutRequest, context: Context): Promise<CheckedOut> {
  const { repository, paths, sdk } = request;
  const commit = await repository.resolve(request.commit);
  const name = context.project?.name ?? repositoryName((await repository.originUrl()) ?? "");
  const result: CheckedOut = { commit, tree: new Map(), blobs: new Map(), env: {}, missing: [], absent: [] };
  const sources = [{ repository, commit, name, folder: "" }];
  let bytes = 0;
  for (const source of sources) {
    const all = (await source.repository.entries(source.commit, paths)).filter(
      (entry) => !/(^|\/)nuget\.config$/i.test(entry.path),
    );
    // A few absent files are large data, which a build seldom reads. Many mean a partial clone, and reading says so.
    const absent = all.filter((entry) => entry.absent && !ASIDE.test(entry.path));
    const entries = absent.length > MAX_ABSENT ? all : all.filter((entry) => !entry.absent);
    result.absent.push(...absent.map(({ path }) => source.folder + path));
    bytes += entries.reduce((sum, { size }) => sum + size, 0);
    if (bytes > MAX_BYTES)
      throw new InputError(
        "commit-too-large",
        `The commit's files are over ${MAX_BYTES / MIB} MiB, which is too much to build.`,
      );
    for (const [file, content] of await source.repository.read(entries))
      result.tree.set(
        source.folder + file,
        !sdk && /(^|\/)global\.json$/.test(file) ? withoutSdkPin(content) : content,
      );
    // A project may copy its data to the output, and that must not stop the tests which do not read it.
    for (const { path } of all.filter(
      (entry) =>
        request.emptyIfAbsent && entry.absent && entries !== all && !/\.(cs|dll|props|targets)$/.test(entry.path),
    ))
      result.tree.set(source.folder + path, { content: Buffer.alloc(0) });
    for (const { path, blob } of entries) result.blobs.set(source.folder + path, blob);
    for (const submodule of paths ? [] : await source.repository.submodules(source.commit)) {
      const folder = `${source.folder}${submodule.path}/`;
      if (request.libraryOnly && ASIDE.test(folder)) continue;
      const url = submoduleAddress(submodule.url, source.name, context.settings.github);
      const fetched = url && sources.length <= MAX_SUBMODULES && (await fetchSubmodule(url, submodule.commit, context));
      if (fetched) sources.push({ repository: fetched, commit: submodule.commit, name: repositoryName(url), folder });
      else result.missing.push(folder.slice(0, -1));
    }
  }
  addUsualSpellings(result.tree);
  const year = new Date((await repository.log(commit, { limit: 1 }))[0]?.date ?? Date.now()).getUTCFullYear();
  const { tag, version } = request.version ?? versionTags(await repository.tags(commit)).at(-1) ?? {};
  const url = `https://github.com/${name ?? "unknown/unknown"}.git`;
  for (const [file, content] of await repository.gitData(commit, { url, tag })) result.tree.set(file, content);
  // A project's own values go before these. Its release pipeline may pass the version, and then it has none.
  const stamp: Record<string, string> = version
    ? { VersionPrefix: version.replace(/-.*/, ""), MinVerVersionOverride: version }
    : {};
  return { ...result, env: { ...stamp, ReprobotLanguage: sdk ? "" : languageOfYear(year, context.toolchain.sdk) } };
}

async function fetchSubmodule(
  url: string,
  commit: string,
  { toolchain, settings, signal }: Context,
): Promise<Repository | undefined> {
  return settings.offline ? undefined : orNone(Repository.shallow(toolchain.home, url, commit, signal));
}

/** A build step that starts `dotnet` would insist on the pinned SDK. */
function withoutSdkPin(file: TreeFile): TreeFile {
  const settings = parseJson(file.content, z.record(z.string(), z.unknown()));
  return settings?.sdk ? { content: Buffer.from(JSON.stringify({ ...settings, sdk: undefined })) } : file;
}

/** MSBuild looks for these by name, and on Windows, where many repositories are made, case does not matter. */
function addUsualSpellings(tree: FileTree): void {
  for (const [name, file] of [...tree]) {
    const usual = IMPORTED.find((other) => `/${name}`.toLowerCase().endsWith(`/${other.toLowerCase()}`));
    const wanted = usual && name.slice(0, -usual.length) + usual;
    if (wanted && !tree.has(wanted)) tree.set(wanted, file);
  }
}
