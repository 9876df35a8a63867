// What repairs may take for granted in a report about a library.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { unique } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import type { DefaultBranch } from "../build/default-branch.js";
import { inFamily, sameId } from "../build/packages.js";
import { isUsable } from "../build/trust.js";
import type { Context } from "../context.js";
import type { SubjectPackage } from "../targets/package-versions.js";

const MAX_RELATED = 6;

export interface LibraryHints {
  /** From the repository's config. */
  usings: string[];
  /** Packages of the library's family that the code may use without saying so, likeliest first. */
  related(words: string[]): Promise<string[]>;
  /** The ids of its twins, whose types it has already. */
  twins: string[];
}

export function libraryHints({ id, source, versions }: SubjectPackage, report: Report, context: Context): LibraryHints {
  const { config, projects = [] } = source?.branch ?? {};
  const made = projects.flatMap(({ packageId }) => packageId ?? []);
  async function related(words: string[]): Promise<string[]> {
    const readme = source ? await readmeOf(source.branch) : await packagedReadme(id, versions.at(-1) ?? "", context);
    const prose = [report.body, report.code, readme].join("\n");
    const mentioned = [
      ...(prose.match(/\b[A-Z][\w-]{0,40}(\.[A-Z]\w{0,40}){1,5}\b/g) ?? []),
      ...projects.flatMap(({ restores }) => restores),
    ];
    const family = unique(mentioned).filter(
      (other) => inFamily(other, id) && ![id, ...made].some((own) => sameId(own, other)),
    );
    const isNamed = (other: string): number => Number(words.includes(other.split(".").at(-1) ?? ""));
    const found: string[] = [];
    for (const other of family.sort((a, b) => isNamed(b) - isNamed(a)).slice(0, 3 * MAX_RELATED))
      if (found.length < MAX_RELATED && (await isUsable(other, context))) found.push(other);
    return found;
  }
  return {
    usings: config?.usings ?? [],
    related,
    twins: projects.flatMap(({ kind, packageId }) => (kind === "twin" && packageId) || []),
  };
}

async function readmeOf({ repository, commit }: DefaultBranch): Promise<string> {
  const file = (await repository.files(commit)).find((name) => /^readme\.md$/i.test(name));
  return (file && (await repository.readFile(commit, file))?.slice(0, 200_000)) ?? "";
}

async function packagedReadme(
  id: string,
  version: string,
  { toolchain: { feed, packages } }: Context,
): Promise<string> {
  const root = await packages.feedFolder();
  // This unpacks it.
  await feed.origin(id, version, root);
  const folder = join(root, `${id}/${version}`.toLowerCase());
  const file = (await readdir(folder).catch(() => [])).find((name) => /readme.*\.md$/i.test(name));
  return file ? (await readFile(join(folder, file), "utf8")).slice(0, 200_000) : "";
}
