import { homedir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** A file that ships with the package. This file lies equally deep in `src`, in `dist` and in the bundle. */
export function bundled(...parts: string[]): string {
  return path.join(fileURLToPath(new URL("../../..", import.meta.url)), ...parts);
}

/** The folder for runtimes, packages and the database. */
export function defaultHome(env: NodeJS.ProcessEnv = process.env): string {
  if (env.REPROBOT_HOME) return path.resolve(env.REPROBOT_HOME);
  return path.join(env.XDG_DATA_HOME || path.join(homedir(), ".local", "share"), "reprobot");
}
