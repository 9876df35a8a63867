// The folder that sandboxed restores read their packages from. The host fills it, and runs nothing of what it fetches.
import { existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../../../platform/cache/atomic-folder.js";
import { isAllowed } from "../../../platform/nuget/allow-list.js";
import { MAX_NEW_PACKAGES, PACKAGES_MOUNT } from "../../../platform/nuget/package-store.js";
import { contentHash } from "../../../platform/support/hash.js";
import { unique } from "../../../platform/support/text.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import type { Context } from "../../context.js";
import { grantsForBuild } from "../trust.js";
import type { Want } from "./wanted.js";

// What the SDK asks for by itself, to build for a framework.
const SDK_PACKS = [
  "Microsoft.NETCore.App",
  "Microsoft.NETCore.App.*",
  "Microsoft.AspNetCore.App.*",
  "Microsoft.WindowsDesktop.App.*",
  "Microsoft.NETFramework.ReferenceAssemblies",
  "Microsoft.NETFramework.ReferenceAssemblies.*",
  "Microsoft.NET.ILLink.*",
  "NETStandard.Library",
  "NETStandard.Library.Ref",
];

// A test framework is of no use without what its project template adds.
const COMPANIONS = {
  NUnit: ["NUnit3TestAdapter", "NUnit.Analyzers"],
  "MSTest.TestFramework": ["MSTest"],
  "Microsoft.NET.Test.Sdk": ["coverlet.collector", "coverlet.msbuild"],
};

/** Whether the feed has the very version that a restore would take from a complete one. */
export function isSettled(folder: string, { id, range }: Want): boolean {
  const least = /^\[?(\d[\w.-]*)(?:$|[,\]])/.exec(range)?.[1];
  return least !== undefined && existsSync(path.join(folder, `${id}/${least}`.toLowerCase()));
}

/** Fetches the allowed packages, with whatever they depend on. `commits` are those that had a hand in the restore. */
export async function fillFeed(
  wanted: Want[],
  commits: string[],
  context: Context,
): Promise<{ added: number; refused: string[] }> {
  const { toolchain, allowedPackages, progress } = context;
  const companions = Object.entries(COMPANIONS).flatMap(([id, others]) =>
    isAllowed(id, allowedPackages) ? others : [],
  );
  const grantOf = grantsForBuild(commits, {
    ...context,
    allowedPackages: [...SDK_PACKS, ...allowedPackages, ...companions],
  });
  const folder = await toolchain.packages.feedFolder();
  const ids = unique(wanted.map(({ id }) => id));
  const grants = new Map(await Promise.all(ids.map(async (id) => [id, await grantOf(id)] as const)));
  const packages = wanted
    .filter(({ id }) => grants.get(id))
    .map((want) => ({ ...want, publicOnly: grants.get(want.id) === "repository" }));
  const refused = wanted.filter((want) => !want.optional && !grants.get(want.id) && !isSettled(folder, want));
  if (packages.some((want) => !isSettled(folder, want))) progress("Fetching packages");
  const added = packages.length > 0 ? await toolchain.feed.fill(folder, packages, MAX_NEW_PACKAGES) : 0;
  return { added, refused: unique(refused.map(({ id }) => id)) };
}

/** Where the compiler sees a copy of one of an SDK's own targeting packs. `pack` is `Name/version`. */
export async function storePack({ packages }: Toolchain, sdkRoot: string, pack: string): Promise<string | undefined> {
  const source = path.join(sdkRoot, "packs", pack, "ref");
  if (!/^\w[\w.-]*\/\d[\w.-]*$/.test(pack) || !existsSync(source)) return undefined;
  const folder = `.packs/${contentHash(pack)}`;
  const filter = (file: string): boolean => !file.endsWith(".xml");
  await ensureFolder(path.join(packages.root, folder), (partial) =>
    cp(source, path.join(partial, "ref"), { recursive: true, dereference: true, filter }),
  );
  return `${PACKAGES_MOUNT}/${folder}`;
}
