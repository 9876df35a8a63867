import { accessSync, constants, realpathSync } from "node:fs";
import path from "node:path";

/** The real path of a program on PATH or in one of the extra folders. */
export function findExecutable(name: string, extraFolders: string[] = []): string | undefined {
  for (const folder of [...(process.env.PATH ?? "").split(path.delimiter), ...extraFolders]) {
    if (!folder) continue;
    try {
      accessSync(path.join(folder, name), constants.X_OK);
      return realpathSync(path.join(folder, name));
    } catch {
      // Not in this folder.
    }
  }
  return undefined;
}

export function isRoot(): boolean {
  return process.getuid?.() === 0;
}
