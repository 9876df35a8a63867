import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { packTree, unpackTree } from "../../../src/platform/sandbox/archive.js";
import { runSandboxed } from "../../../src/platform/sandbox/run.js";
import { DEFAULT_LIMITS, MIB } from "../../../src/platform/sandbox/spec.js";

const limits = { ...DEFAULT_LIMITS, timeMs: 60_000 };
const collect = { paths: ["out", "absent"], maxBytes: MIB };
const file = (text, more = {}) => ({ content: Buffer.from(text), ...more });
const shell = (script, spec = {}) => runSandboxed({ command: ["sh", "-c", script], limits, collect, ...spec });

test("files go in writable, come out after a failure too, and go into the next sandbox as they were", async () => {
  const long = `out/${"é".repeat(90)}/${"n".repeat(150)}`;
  const modified = new Date("2020-02-03T04:05:06.789Z");
  const work = new Map([
    ["out/run", file("#!/bin/sh\necho ran", { kind: "executable" })],
    [long, file("long", { modified })],
    ["out/empty", file("")],
    ["out/log", file("one ")],
    ["alias", file("out/log", { kind: "link" })],
  ]);
  const first = await shell("echo two >> alias; exit 3", { work });
  expect(first.exitCode).toBe(3);
  expect([...first.collected.keys()].sort()).toEqual(["out/empty", "out/log", "out/run", long]);
  expect(first.collected.get(long).modified).toEqual(modified);
  expect((await shell("out/run; cat out/log", { work: first.collected })).stdout).toBe("ran\none two\n");
});

test("only regular files come out", async () => {
  const { collected } = await shell("mkdir out; cd out; echo a > a; ln a hard; ln -s a soft; mkfifo pipe");
  expect([...collected.keys()].sort()).toEqual(["out/a", "out/hard"]);
  expect((await shell("true")).collected).toEqual(new Map());
});

test.each([
  ["bytes", "head -c 2000000 /dev/zero > out/big", collect],
  ["files", "touch out/a out/b out/c", { ...collect, maxFiles: 2 }],
])("too many %s are a breach, and nothing comes out", async (_, script, caps) => {
  expect(await shell(`mkdir out; ${script}`, { collect: caps })).toMatchObject({
    breach: "output-limit",
    collected: undefined,
  });
});

test("an archive's paths cannot leave what was asked for", async () => {
  const names = ["out/kept", "out/../../up", "/out/absolute", "outer/file", "out//twice"];
  const archive = packTree(new Map(names.map((name) => [name, file("x")])));
  expect([...(await unpackTree(archive, collect)).keys()]).toEqual(["out/kept"]);
  expect(await unpackTree(gzipSync(archive), collect)).toBeUndefined();
  expect(await unpackTree(archive.subarray(0, 512), collect)).toBeUndefined();
});

test("a spec can raise the limit on open files", async () => {
  expect((await shell("ulimit -n")).stdout).toBe("1024\n");
  expect((await shell("ulimit -n", { limits: { ...limits, openFiles: 4096 } })).stdout).toBe("4096\n");
});
