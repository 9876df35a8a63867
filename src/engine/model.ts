import type { PackageChoice } from "./build/packages.js";

export const PROGRAM_FILE = "Program.cs";

/** Source, and all that decides how it is built and run. */
export interface Workload {
  source: string;
  /** `tests` runs under the test runner. `none` has nothing to execute and is only built. */
  entry: "main" | "tests" | "none";
  packages: PackageChoice[];
  aspnet: boolean;
  /** One C# version for all releases, so that a difference between them is not the compiler's. */
  language: string;
  /** Its identifiers and keywords. */
  words: string[];
  suppress: string[];
  optimize: boolean;
  /** Defines DEBUG, which is a switch apart from optimisation. */
  debug: boolean;
  checked: boolean;
  nullable: boolean;
  configurationGenerator: boolean;
  env: Record<string, string>;
  properties: Record<string, string | boolean>;
}

export function uses(program: Workload, ...words: string[]): boolean {
  return words.some((word) => program.words.includes(word));
}
