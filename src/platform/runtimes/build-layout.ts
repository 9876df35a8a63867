// Finds the runtime in a folder that somebody built or copied, and reads what kind of build it is.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { compareVersions } from "../support/versions.js";
import { CORE, PLATFORM } from "./runtime-install.js";

export const FLAVORS = ["Release", "Checked", "Debug"] as const;
export type Flavor = (typeof FLAVORS)[number];

export const CORE_LIBRARY = "System.Private.CoreLib.dll";
export const CORE_ROOT = "Tests/Core_Root";
const ENGINE = "libcoreclr.so";
const NOT_NEEDED = /\.(dbg|dwarf|pdb|xml|a|mch|log)$/;

export interface BuildFacts {
  /** Three numbers, as `Environment.Version` gives them. */
  version: string;
  flavor: Flavor;
}

/** Where a checkout of dotnet/runtime has its built CoreCLR tests, with `CORE_ROOT` among them. */
export function testsFolder(flavor: Flavor): string {
  return `artifacts/tests/coreclr/linux.${process.arch}.${flavor}`;
}

/** The files of a Core_Root, a built checkout, a testhost, a shared framework or an unpacked runtime pack, by name. */
export function runtimeFiles(folder: string): Map<string, string> | undefined {
  const pack = [path.join(folder, "runtimes", PLATFORM), folder];
  const layouts = [
    [folder],
    [path.join(folder, "Core_Root")],
    [path.join(folder, "Tests", "Core_Root")],
    ...(["Checked", "Debug", "Release"] as const).map((flavor) => [path.join(folder, testsFolder(flavor), CORE_ROOT)]),
    ...subfolders(path.join(folder, "shared", CORE)).map((framework) => [framework]),
    ...pack.map((root) => [path.join(root, "native"), ...subfolders(path.join(root, "lib")).slice(0, 1)]),
  ];
  const found = layouts.find(([first = ""]) => existsSync(path.join(first, ENGINE)));
  const files = found?.flatMap((part) => readdirSync(part).map((name) => [name, path.join(part, name)] as const));
  const usable = new Map(files?.filter(([name, file]) => !NOT_NEEDED.test(name) && stat(file)?.isFile()));
  return usable.has(CORE_LIBRARY) ? usable : undefined;
}

/**
 * Reads the version and configuration from System.Private.CoreLib, which must be built in the same configuration as the
 * runtime.
 */
export function readBuildFacts(coreLibrary: string): BuildFacts | undefined {
  const bytes = readFileSync(coreLibrary);
  const key = Buffer.from("ProductVersion\0", "utf16le");
  const at = bytes.lastIndexOf(key);
  const value = at < 0 ? "" : bytes.toString("utf16le", at + key.length, at + key.length + 40);
  const version = /^\0?(\d{1,2}\.\d\.\d{1,3})\b/.exec(value)?.[1];
  // The argument of AssemblyConfigurationAttribute, as metadata stores it.
  const flavor = FLAVORS.find((name) => bytes.includes(`\x01\0${String.fromCharCode(name.length)}${name}\0\0`));
  return version && flavor ? { version, flavor } : undefined;
}

/** Newest first. */
function subfolders(folder: string): string[] {
  const names = stat(folder)?.isDirectory() ? readdirSync(folder) : [];
  return names.sort((a, b) => compareVersions(b, a) || 0).map((name) => path.join(folder, name));
}

function stat(file: string): ReturnType<typeof statSync> {
  return existsSync(file) ? statSync(file) : undefined;
}
