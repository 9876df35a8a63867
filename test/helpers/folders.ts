import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { inject } from "vitest";
import { defaultHome } from "../../src/platform/support/paths.js";

/** A temporary folder that holds these files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(path.join(inject("scratch"), "one-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** A home with its own database, which borrows these parts from the one that `reprobot setup` filled. */
export function freshHome(borrowed = ["host", "runtimes", "packages", "hooks", "feed"]) {
  const home = folderWith();
  for (const part of borrowed) {
    mkdirSync(path.join(defaultHome(), part), { recursive: true });
    symlinkSync(path.join(defaultHome(), part), path.join(home, part));
  }
  return home;
}
