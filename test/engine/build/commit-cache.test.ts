import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { cachedBuild, readProduct } from "../../../src/engine/build/commit-cache.js";
import { folderWith } from "../../helpers/folders.js";

const product = new Map([["A.dll", Buffer.alloc(100, 1)]]);

test("a build is kept, and made again once a file of it is cut short", async () => {
  const owner = { toolchain: { home: folderWith() } };
  const build = () => cachedBuild(owner, "key", async () => product);
  const { folder } = await build();
  expect((await build()).reused).toBe(true);
  truncateSync(`${folder}/A.dll`, 50);
  expect([(await build()).reused, await readProduct(folder)]).toEqual([false, product]);
});

test("a failure is not kept", async () => {
  const owner = { toolchain: { home: folderWith() } };
  expect(await cachedBuild(owner, "key", async () => ({ failure: "No feed." }))).toEqual({ failure: "No feed." });
  expect(await cachedBuild(owner, "key", async () => product)).toMatchObject({ reused: false });
});
