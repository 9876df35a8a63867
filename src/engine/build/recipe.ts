// What every way of building has in common.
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

/** The assemblies and native libraries at the top of an output folder. */
export function librariesIn(files: FileTree): Product {
  return new Map(
    [...files].flatMap(([name, { content }]) => (/^[^/]+\.(dll|so)$/.test(name) ? [[name, content]] : [])),
  );
}
