import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { defaultHome } from "../../src/support/paths.js";

const made = [];
afterAll(() => {
  for (const folder of made) rmSync(folder, { recursive: true, force: true });
});

/** A temporary folder that holds these files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(path.join(tmpdir(), "reprobot-test-"));
  made.push(folder);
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
