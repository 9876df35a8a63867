// What building dotnet/runtime itself takes.
import { existsSync, readdirSync } from "node:fs";
import type { Repository } from "../../platform/git/repository.js";
import type { Mount } from "../../platform/sandbox/spec.js";

/** This puts a build at about the 20 GB under which it cannot be made. */
const BUILT_OVER_SOURCE = 30;
const NATIVE_TOOLS = ["/usr/include", "/usr/libexec", "/etc/alternatives", "/etc/os-release"];

/** Whether it is dotnet/runtime or a fork of it. */
export async function isRuntimeRepository(repository: Repository, commit: string): Promise<boolean> {
  const marks = ["build.sh", "src/coreclr", "src/libraries"];
  const found = await repository.entries(commit, marks);
  return marks.every((mark) => found.some((entry) => entry.path.startsWith(mark)));
}

/** In bytes. The sandbox keeps a build's files in memory. */
export async function roomForRuntime(repository: Repository, commit: string): Promise<number> {
  return BUILT_OVER_SOURCE * (await repository.entries(commit)).reduce((sum, { size }) => sum + size, 0);
}

/** What clang and CMake need beyond the sandbox's usual folders. */
export function nativeToolMounts(): Mount[] {
  const cmake = readdirSync("/usr/share").flatMap((name) => (name.startsWith("cmake") ? [`/usr/share/${name}`] : []));
  return [...NATIVE_TOOLS, ...cmake].filter((entry) => existsSync(entry)).map((source) => ({ source, target: source }));
}

/** No build of dotnet/runtime has been tried for real, and every answer that rests on one says so. */
export const EXPERIMENTAL_BUILD = "Building dotnet/runtime is experimental: it has been tried only against stand-ins.";

/**
 * Shell lines for the repository's root. Arcade downloads its toolset even where the package cache has it, unless
 * `artifacts/toolset` holds it already.
 */
export function seedToolset(packageCache: string): string {
  return `for package in ${packageCache}/microsoft.dotnet.arcade.sdk/*; do
  seeded="artifacts/toolset/\${package##*/}"
  if [ -d "$package/toolset" ] && [ ! -d "$seeded" ]; then mkdir -p "$seeded" && cp -r "$package/toolset/." "$seeded"; fi
done`;
}
