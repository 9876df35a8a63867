// Assembles one runtime from NuGet's runtime and reference packs.
import { mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import type { Feed } from "../nuget/feed.js";
import type { PackageStore } from "../nuget/package-store.js";
import { allEnded } from "../support/pace.js";
import { compareVersions, majorOf, patchesOf } from "../support/versions.js";

export const CORE = "Microsoft.NETCore.App";
export const ASPNET = "Microsoft.AspNetCore.App";
export const PLATFORM = `linux-${process.arch}`;

const frameworkSchema = z.object({ version: z.string(), referencePack: z.string() });
export const installedSchema = z.object({ core: frameworkSchema, aspnet: frameworkSchema.optional() });
export type Installed = z.infer<typeof installedSchema>;

export function runtimePack(framework: string): string {
  return `${framework}.Runtime.${PLATFORM}`;
}

export async function fillRuntime(folder: string, version: string, feed: Feed, packages: PackageStore): Promise<void> {
  async function add(framework: string, frameworkVersion: string): Promise<z.infer<typeof frameworkSchema>> {
    const references = await feed.versions(`${framework}.Ref`);
    const referencePack = upTo(frameworkVersion, references) ?? patchesOf(majorOf(version), references)[0];
    if (!referencePack) throw new Error(`The feed has no ${framework}.Ref for ${frameworkVersion}.`);
    await allEnded([
      packages.ensure(`${framework}.Ref`, referencePack),
      layOut(folder, framework, frameworkVersion, feed),
    ]);
    return { version: frameworkVersion, referencePack };
  }

  // ASP.NET Core refuses a runtime older than itself.
  const aspnetVersion = upTo(version, await feed.versions(runtimePack(ASPNET)));
  const core = add(CORE, version);
  const aspnet = aspnetVersion ? add(ASPNET, aspnetVersion) : undefined;
  // After a failure, nothing may still write to the folder that is about to be removed.
  await allEnded([core, aspnet]);
  const installed: Installed = { core: await core, aspnet: await aspnet };
  await writeFile(path.join(folder, "runtime.json"), JSON.stringify(installed));
}

function upTo(version: string, versions: string[]): string | undefined {
  if (versions.includes(version)) return version;
  return patchesOf(majorOf(version), versions).findLast((other) => compareVersions(other, version) <= 0);
}

async function layOut(folder: string, framework: string, version: string, feed: Feed): Promise<void> {
  const unpacked = path.join(folder, framework);
  const target = path.join(folder, "shared", framework, version);
  await mkdir(unpacked);
  await mkdir(target, { recursive: true });
  const { files } = await feed.download(runtimePack(framework), version, unpacked);
  for (const file of files.filter((name) => /^runtimes\/[^/]+\/(native|lib\/[^/]+)\/[^/]+$/.test(name))) {
    await rename(path.join(unpacked, file), path.join(target, path.basename(file)));
  }
  await rm(unpacked, { recursive: true });
  await ensureDeps(target, framework, version);
}

export async function ensureDeps(target: string, framework: string, version: string): Promise<void> {
  const names = await readdir(target);
  const deps = `${framework}.deps.json`;
  if (!names.includes(deps)) await writeFile(path.join(target, deps), depsJson(framework, version, names));
}

/** A Core_Root and the packs of 3.1 and 5 lack this file, and the launcher will not start a framework without it. */
function depsJson(framework: string, version: string, files: string[]): string {
  const target = `.NETCoreApp,Version=v${version.split(".", 2).join(".")}/${PLATFORM}`;
  const library = `${framework}/${version}`;
  const assets = (suffix: string): object =>
    Object.fromEntries(files.filter((name) => name.endsWith(suffix)).map((name) => [name, {}]));
  return JSON.stringify({
    runtimeTarget: { name: target },
    targets: { [target]: { [library]: { runtime: assets(".dll"), native: assets(".so") } } },
    libraries: { [library]: { type: "package", serviceable: false, sha512: "" } },
  });
}
