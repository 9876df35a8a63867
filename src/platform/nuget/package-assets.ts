// Which of a package's files and dependencies apply to a release, as NuGet would choose them.
import path from "node:path";
import { PLATFORM } from "../runtimes/runtime-install.js";
import { majorOf } from "../support/versions.js";
import type { StoredPackage } from "./package-store.js";

const PLATFORMS = [PLATFORM, "linux", "unix", "any"];

export interface Assets {
  /** False when the package has code, and none that this release can load. */
  compatible: boolean;
  compile: string[];
  run: string[];
  dependencies: { id: string; version: string }[];
}

export function assetsOf(stored: StoredPackage, runtime: string): Assets {
  function folder(prefix: string): string[] | undefined {
    const files = stored.files.filter((file) => file.startsWith(prefix));
    const frameworkOf = (file: string): string => path.dirname(file.slice(prefix.length));
    const framework = nearestFramework(files.map(frameworkOf), runtime);
    if (framework === undefined) return undefined;
    return files.filter((file) => frameworkOf(file) === framework && file.endsWith(".dll"));
  }
  const library = folder("lib/");
  const specific = PLATFORMS.map((platform) => folder(`runtimes/${platform}/lib/`)).find(Boolean);
  const native = stored.files.filter((file) => file.startsWith(`runtimes/${PLATFORM}/native/`) && file.endsWith(".so"));
  const compile = folder("ref/") ?? library;
  const group = nearestFramework(
    stored.dependencies.map(({ framework }) => framework),
    runtime,
  );
  return {
    compatible: compile !== undefined || !stored.files.some((file) => /^(lib|ref)\/.*\.dll$/.test(file)),
    compile: compile ?? [],
    run: [...(specific ?? library ?? []), ...native],
    dependencies: stored.dependencies.find(({ framework }) => framework === group)?.packages ?? [],
  };
}

/** Of target frameworks, the one whose build a runtime should load. */
export function nearestFramework(frameworks: string[], runtime: string): string | undefined {
  const ranked = frameworks.map((name) => ({ name, rank: rank(name.toLowerCase(), runtime) }));
  return ranked.filter(({ rank }) => rank >= 0).sort((a, b) => b.rank - a.rank)[0]?.name;
}

function rank(framework: string, runtime: string): number {
  if (framework === "any") return 0;
  const [, family, version] = /^(netstandard|netcoreapp|net)(\d+\.\d)$/.exec(framework) ?? [];
  if (!family) return -1;
  if (family === "netstandard") return Number(version);
  return Math.floor(Number(version)) <= majorOf(runtime) ? 10 + Number(version) : -1;
}
