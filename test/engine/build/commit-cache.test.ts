import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { cachedBuild, readProduct } from "../../../src/engine/build/commit-cache.js";
import { folderWith } from "../../helpers/folders.js";

const product = new Map([["A.dll", Buffer.alloc(100, 1)]]);

test("past its cap, the cache drops the build that was unused for longest", async () => {
  const home = folderWith();
  const build = (key) => cachedBuild(home, key, async () => product, 250);
  for (const [at, key] of ["first", "second"].entries()) utimesSync((await build(key)).folder, at, at);
  await build("first");
  await build("third");
  const first = await build("first");
  expect([first.reused, await readProduct(first.folder)]).toEqual([true, product]);
  expect((await build("second")).reused).toBe(false);
});

test("a failure is not kept", async () => {
  const home = folderWith();
  expect(await cachedBuild(home, "key", async () => ({ failure: "No feed." }))).toEqual({ failure: "No feed." });
  expect(await cachedBuild(home, "key", async () => product)).toMatchObject({ reused: false });
});
