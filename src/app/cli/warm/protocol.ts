// What a CLI call and its background process share. It imports only Node's modules, since every call loads it.
import { lstatSync, mkdirSync, readlinkSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** The first word of the background process's command line. */
export const SERVE = "--keep-warm";

const MAX_SOCKET_PATH = 100;

/** A request is one line of JSON. Each line of the reply is one of these letters, and then base64 or the exit code. */
export const REPLY = { accepted: "a", busy: "b", stdout: "o", stderr: "e", exit: "x" };

/** In a folder that only this user can open. Undefined where there can be none. */
export function socketPath(): string | undefined {
  const folder = path.join(process.env.XDG_RUNTIME_DIR || tmpdir(), `reprobot-${process.getuid?.()}`);
  try {
    mkdirSync(folder, { mode: 0o700, recursive: true });
    const info = lstatSync(folder);
    const isOwn = info.isDirectory() && info.uid === process.getuid?.() && (info.mode & 0o077) === 0;
    return isOwn && Buffer.byteLength(folder) < MAX_SOCKET_PATH - 10 ? path.join(folder, "cli.sock") : undefined;
  } catch {
    return undefined;
  }
}

/** What a process cannot take over from its caller. A call with another identity gets a new background process. */
export function identity(): string {
  const file = fileURLToPath(import.meta.url);
  const variables = Object.entries(process.env).filter(([name]) =>
    /^(REPROBOT|DOTNET|NODE|XDG)_|^(PATH|HOME)$/.test(name),
  );
  const namespaces = ["mnt", "net", "user"].map((kind) => readlinkSync(`/proc/self/ns/${kind}`));
  const program = [process.execPath, file, statSync(file).mtimeMs];
  return JSON.stringify([program, variables.sort(), namespaces, process.getgroups?.()]);
}
