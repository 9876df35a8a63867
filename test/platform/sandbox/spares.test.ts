import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { SandboxPool } from "../../../src/platform/sandbox/pool.js";
import { DEFAULT_LIMITS } from "../../../src/platform/sandbox/spec.js";
import { folderWith } from "../../helpers/folders.js";
import { eventually } from "../../helpers/server.js";

function newPool() {
  const pool = new SandboxPool();
  onTestFinished(() => pool.spares.clear());
  const spec = { command: ["sh", "/app/program"], program: "/app/program", limits: DEFAULT_LIMITS };
  const run = (script, more) => pool.run({ ...spec, files: { "/app/program": script }, ...more });
  return { spares: pool.spares, run };
}

test("a spare runs one program, sees nothing of the one before, and keeps the limits", async () => {
  const { spares, run } = newPool();
  await run("touch /tmp/left");
  expect([spares.prepareNext(60_000), spares.prepareNext(60_000), spares.size]).toEqual([true, false, 1]);
  expect((await run("ls /tmp; echo second")).stdout).toBe("second\n");
  expect(spares.size).toBe(0);
  spares.prepareNext(60_000);
  expect((await run("yes")).breach).toBe("output-limit");
});

test("a run with other settings, or whose mounted folder was made anew, takes no spare", async () => {
  const { spares, run } = newPool();
  const source = `${folderWith({ "data/file": "old" })}/data`;
  const mounts = [{ source, target: "/data" }];
  await run("true", { mounts });
  spares.prepareNext(60_000);
  expect([(await run("echo $A", { mounts, env: { A: "set" } })).stdout, spares.size]).toEqual(["set\n", 1]);
  renameSync(source, `${source}-evicted`);
  mkdirSync(source);
  writeFileSync(`${source}/file`, "new");
  expect((await run("cat /data/file", { mounts })).stdout).toBe("new");
});

test("no spare is set up for a run whose mounted folder is gone", async () => {
  const { spares, run } = newPool();
  const source = `${folderWith({ "data/file": "" })}/data`;
  await run("true", { mounts: [{ source, target: "/data" }] });
  rmSync(source, { recursive: true });
  expect([spares.prepareNext(60_000), spares.size]).toEqual([false, 0]);
});

test("spares end when they are left idle", async () => {
  const { spares, run } = newPool();
  await run("true");
  spares.prepareNext(50);
  expect(spares.size).toBe(1);
  await eventually(() => expect(spares.size).toBe(0));
});
