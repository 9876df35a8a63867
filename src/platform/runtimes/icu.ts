import { existsSync, readdirSync } from "node:fs";
import { compareVersions } from "../support/versions.js";

const LIBRARY_FOLDERS = ["/usr/lib/x86_64-linux-gnu", "/usr/lib/aarch64-linux-gnu", "/usr/lib64", "/usr/lib"];

/** The machine's newest ICU, such as "72.1". */
export function icuVersion(): string | undefined {
  return LIBRARY_FOLDERS.filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder))
    .flatMap((name) => /^libicuuc\.so\.(\d+\.\d+)$/.exec(name)?.[1] ?? [])
    .sort(compareVersions)
    .at(-1);
}
