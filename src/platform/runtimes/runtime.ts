import path from "node:path";
import type { Flavor } from "./build-layout.js";
import { CORE, type Installed } from "./runtime-install.js";

export interface Runtime extends Installed {
  /** The runtime's name in results. A private build's is like `11.0.0+main`, and `core.version` is the bare number. */
  version: string;
  /** Holds a folder for each shared framework. */
  sharedFolder: string;
  build?: PrivateBuild;
}

export interface PrivateBuild {
  /** The alias, or the last part of the folder's path. It is safe to show. */
  name: string;
  flavor: Flavor;
  /** It runs through its own corerun, not the ordinary host. */
  corerun: boolean;
  /** The folder that the build came from. It must never be shown, since it is a path on the operator's machine. */
  folder: string;
}

/** The folder on this machine that holds a runtime's engine, JIT and libraries. */
export function frameworkFolder(runtime: Runtime): string {
  return path.join(runtime.sharedFolder, CORE, runtime.core.version);
}
