// What every way of building has in common.
import { PLATFORM } from "../../platform/runtimes/runtime-install.js";
import type { FileTree } from "../../platform/sandbox/spec.js";
import type { Failure } from "../model.js";
import type { Product } from "./commit-cache.js";

export interface Recipe {
  makes: "library" | "runtime";
  /** All besides a commit's files that decides what is built. */
  identity: unknown;
  /** False only where a file cannot matter. Commits that agree on the rest share a build. */
  reads(file: string): boolean;
  /** Whether a file is likely to matter. It only orders the search. */
  isInput(file: string): boolean;
  /** It goes on from its last build. */
  build(commit: string): Promise<Product | Failure>;
  close?(): Promise<void>;
}

/** The assemblies of an output folder with their translations, and this platform's own in place of the portable ones. */
export function librariesIn(files: FileTree): Product {
  const own = new RegExp(`^runtimes/(unix|linux|${PLATFORM})/(lib/[^/]+|native)/`);
  const places = [...files].sort(([a], [b]) => Number(own.test(a)) - Number(own.test(b)));
  return new Map(
    places.flatMap(([place, { content }]) => {
      const name = place.replace(own, "");
      return /^([^/]+\.(dll|so)|[^/]+\/[^/]+\.resources\.dll)$/.test(name) ? [[name, content]] : [];
    }),
  );
}
