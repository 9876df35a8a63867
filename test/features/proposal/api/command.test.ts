import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { openLocal } from "../../../../src/features/proposal/api/local-files.js";
import { cli } from "../../../helpers/cli.js";
import { folderWith } from "../../../helpers/folders.js";
import { toolchain } from "../../../helpers/toolchain.js";
import { build, release } from "./build.js";

const cwd = folderWith();
const at = (name) => path.join(cwd, name);

beforeAll(async () => {
  for (const folder of ["new", "empty", "cut"]) mkdirSync(at(folder));
  const { image } = await build("public class A { public void Gone() { } }");
  writeFileSync(at("old.dll"), image);
  writeFileSync(at("new/Sample.dll"), (await build("public class A { public void New() { } }")).image);
  writeFileSync(at("new/native.dll"), "\x7fELF");
  writeFileSync(at("cut/Sample.dll"), image.subarray(0, 700));
  writeFileSync(at("nothing.dll"), "");
});

test("api ref prints source, and api diff compares a file with a folder", async () => {
  const ref = await cli(["api", "ref", "old.dll"], { cwd });
  expect(ref).toMatchObject({ code: 0, stdout: expect.stringContaining("public void Gone() { throw null; }") });
  const diff = await cli(["api", "diff", "old.dll", "new", "--json"], { cwd });
  expect(JSON.parse(diff.stdout)).toMatchObject({ added: ["M:A.New"], removed: ["M:A.Gone"], changed: [], moved: [] });
});

test("a file that is not there is bad input", async () => {
  expect(await cli(["api", "diff", "a.dll", "8"], { cwd })).toMatchObject({
    code: 2,
    stderr: "error: a.dll does not exist.\n",
  });
});

test.each([
  ["new/native.dll", /native\.dll is not a \.NET assembly/],
  ["nothing.dll", /is empty/],
  ["cut/Sample.dll", /damaged or cut short/],
  ["cut", /Sample\.dll is damaged/],
  ["empty", /holds no \.NET assembly/],
])("%s is refused with the cause", async (name, message) => {
  await expect(openLocal(toolchain, at(name), () => {})).rejects.toThrow(message);
});

test("references come from beside the assembly and from the pack of its release", async () => {
  const { sharedFolder, version } = await release("8");
  const copy = (name) => copyFileSync(path.join(sharedFolder, "Microsoft.NETCore.App", version, name), at(name));
  copy("System.Net.WebProxy.dll");
  copy("System.Net.Primitives.dll");
  const { references, missing } = await openLocal(toolchain, at("System.Net.WebProxy.dll"), () => {});
  expect(references[0].name).toBe("System.Net.Primitives");
  expect(references[1]).toContain("/ref/net8.0/");
  expect(missing).toEqual([]);
});
