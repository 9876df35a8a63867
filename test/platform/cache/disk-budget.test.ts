import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ensureFolder, useFolder } from "../../../src/platform/cache/atomic-folder.js";
import { keepWithinBudget } from "../../../src/platform/cache/disk-budget.js";
import { Repository } from "../../../src/platform/git/repository.js";
import { currentWork, within } from "../../../src/platform/support/work.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { folderWith } from "../../helpers/folders.js";
import { gitRepository } from "../../helpers/git.js";

const KINDS = ["runtimes/8.0.1", "packages/.feed/a/1.0.0", "builds/b", "mirrors/m", "packages/r.ref/8.0.1"];

/** Each entry has 100 bytes, and the first was used longest ago. */
function filledHome() {
  const home = folderWith(Object.fromEntries(KINDS.map((entry) => [`${entry}/file`, "x".repeat(100)])));
  for (const [at, entry] of KINDS.entries()) utimesSync(`${home}/${entry}`, at + 1, at + 1);
  return { home, left: () => KINDS.filter((entry) => existsSync(`${home}/${entry}`)) };
}

test("all kinds of cache share one budget, and what was unused for longest goes first", async () => {
  const { home, left } = filledHome();
  useFolder(`${home}/${KINDS[0]}`);
  expect((await keepWithinBudget(home, 300, () => false)).bytes).toBe(300);
  expect(left()).toEqual([KINDS[0], KINDS[3], KINDS[4]]);
});

test("what a job holds stays until it ends, and so does what another process lists", async () => {
  const { home, left } = filledHome();
  const toolchain = new Toolchain({ home });
  mkdirSync(`${home}/in-use`);
  writeFileSync(`${home}/in-use/alive`, "packages/.feed\n");
  writeFileSync(`${home}/in-use/dead`, `${KINDS[3]}\n`);
  utimesSync(`${home}/in-use/dead`, 1, 1);
  await toolchain.doWork(undefined, async () => {
    useFolder(`${home}/${KINDS[2]}`);
    await toolchain.keepWithinBudget(0);
    // The only runtime is a default one.
    expect(left()).toEqual(KINDS.slice(0, 3));
  });
  await toolchain.keepWithinBudget(0);
  expect([left(), readdirSync(`${home}/in-use`)]).toEqual([KINDS.slice(0, 2), ["alive"]]);
});

test("one job's cancellation does not spoil a filling that another waits for", async () => {
  const target = `${folderWith()}/entry`;
  const cancel = new AbortController();
  const fill = () => sleep(50, undefined, { signal: currentWork().signal });
  const [first, second] = [cancel.signal, undefined].map((signal) =>
    within({ signal }, () => ensureFolder(target, fill)),
  );
  cancel.abort();
  await expect(first).rejects.toThrow("abort");
  await second;
  expect(existsSync(target)).toBe(true);
});

test("a clone that is damaged is made again", async () => {
  const [home, { folder, first }] = [folderWith(), gitRepository({ "a.txt": "a" })];
  await Repository.mirror(home, "key", { url: folder });
  writeFileSync(`${home}/mirrors/${readdirSync(`${home}/mirrors`)[0]}/HEAD`, "");
  expect(await (await Repository.mirror(home, "key", { url: folder })).resolve("main")).toBe(first);
});
