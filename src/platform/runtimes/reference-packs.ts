// What a release offers the compiler: reference assemblies and source generators.
import path from "node:path";
import type { StoredPackage } from "../nuget/package-store.js";
import { mountedPath, type PackageStore } from "../nuget/package-store.js";
import type { Runtime } from "./runtime.js";
import { ASPNET, CORE } from "./runtime-install.js";

export interface CompileAssets {
  references: string[];
  generators: string[];
}

export async function frameworkAssets(
  packages: PackageStore,
  runtime: Runtime,
  aspnet: boolean,
): Promise<CompileAssets> {
  const packs = [await packages.ensure(`${CORE}.Ref`, runtime.core.referencePack)];
  if (aspnet && runtime.aspnet) packs.push(await packages.ensure(`${ASPNET}.Ref`, runtime.aspnet.referencePack));
  const assets = packs.map(assetsOf);
  return {
    references: lastOfEachName(assets.flatMap(({ references }) => references)),
    generators: assets.flatMap(({ generators }) => generators),
  };
}

// Every build and every run asks, and a pack has hundreds of files.
const known = new WeakMap<StoredPackage, CompileAssets>();

function assetsOf(pack: StoredPackage): CompileAssets {
  const assets = known.get(pack) ?? {
    references: pack.files
      .filter((file) => /^ref\/[^/]+\/[^/]+\.dll$/.test(file))
      .map((file) => mountedPath(pack, file)),
    generators: generatorsIn(mountedPath(pack, ""), pack.files),
  };
  known.set(pack, assets);
  return assets;
}

/** The C# generators of a package. Where it has one for each Roslyn version, the newest. */
export function generatorsIn(folder: string, all: string[]): string[] {
  const files = all
    .filter((file) => /^analyzers\/(dotnet\/)?(roslyn[\d.]+\/)?(cs\/)?[^/]+\.dll$/.test(file))
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return lastOfEachName(files).map((file) => path.join(folder, file));
}

/** Of files with one name, keeps the last. */
export function lastOfEachName(files: string[]): string[] {
  return [...new Map(files.map((file) => [file.slice(file.lastIndexOf("/") + 1), file])).values()];
}

export function isAspNetReference(file: string): boolean {
  return file.includes(`/${ASPNET.toLowerCase()}.ref/`);
}
