import { copyFileSync, rmSync } from "node:fs";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { reproPage } from "../../../src/features/repro/page.js";
import { toMarkdown } from "../../../src/platform/page/markdown.js";
import { readBuildFacts } from "../../../src/platform/runtimes/build-layout.js";
import { frameworkFolder } from "../../../src/platform/runtimes/runtime.js";
import { compareVersions } from "../../../src/platform/support/versions.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { run, toolchain } from "../../helpers/toolchain.js";
import { buildOf, CORERUN } from "./builds.js";

const quiet = () => {};
const [eight] = await toolchain.catalogue.resolve(["8"], quiet);
const home = freshHome();
const local = new Toolchain({ home, local: true });
afterAll(() => local.close());
const code = (text) => `\`\`\`csharp\n${text}\n\`\`\``;

test("every installed release says its version and that it is a Release build", async () => {
  for (const runtime of await toolchain.catalogue.defaults(quiet)) {
    const facts = readBuildFacts(path.join(frameworkFolder(runtime), "System.Private.CoreLib.dll"));
    expect(facts).toEqual({ version: runtime.version.split("-")[0], flavor: "Release" });
  }
});

test("a copied runtime runs beside releases, from its own files, and a rebuild is noticed", async () => {
  const { root, folder } = buildOf(eight, { under: `testhost/shared/Microsoft.NETCore.App/${eight.version}` });
  const program = code('Console.WriteLine(File.Exists(Path.GetDirectoryName(typeof(int).Assembly.Location) + "/x"));');
  const options = { runtimes: [path.join(root, "testhost"), "8"], reuse: true };
  const outputs = async () => (await run(program, options, { toolchain: local })).runs.map((r) => r.runtime + r.output);
  expect(await outputs()).toEqual([`${eight.version}False\n`, `${eight.version}+testhostFalse\n`]);
  copyFileSync(path.join(folder, "notes.log"), path.join(folder, "x"));
  expect(await outputs()).toEqual([`${eight.version}False\n`, `${eight.version}+testhostTrue\n`]);
});

test("a Core_Root runs through its corerun", async () => {
  const { folder } = buildOf(eight, { corerun: CORERUN, checked: true });
  for (const name of ["libhostpolicy.so", "Microsoft.NETCore.App.deps.json"]) rmSync(path.join(folder, name));
  const [runtime] = await local.catalogue.resolve([folder], quiet);
  expect(runtime.build).toMatchObject({ flavor: "Checked", corerun: true });
  const { runs } = await run(code('throw new FormatException("x");'), { runtimes: [folder] }, { toolchain: local });
  const root = `/dotnet/shared/Microsoft.NETCore.App/${eight.version}`;
  expect(runs[0].output).toContain(`corerun --clr-path ${root} --property STARTUP_HOOKS=`);
  expect(runs[0].output).toMatch(/--env \S+ \/app\/Repro.dll CORE_LIBRARIES=\/app\n/);
  expect(runs[0].output).toContain("dotenv TZ=UTC");
  expect(runs[0].exception.type).toBe("System.FormatException");
});

test("builds of one name and number stay apart, in the order given", async () => {
  const [a, b] = [buildOf(eight, { under: "same" }).folder, buildOf(eight, { under: "same" }).folder];
  await local.catalogue.resolve([a], quiet);
  const runtimes = await local.catalogue.resolve([b, "9", a, b, "8"], quiet);
  expect(runtimes.map(({ build }) => build?.name)).toEqual([undefined, "same-2", "same", undefined]);
  expect(compareVersions("11.0.0+a-b", "11.0.0")).toBeGreaterThan(0);
  expect(compareVersions("11.0.0+a", "11.0.1")).toBeLessThan(0);
});

test("away from the CLI only an alias names a build, and no path is shown", async () => {
  const { root, folder } = buildOf(eight);
  const remote = new Toolchain({ home, privateBuilds: { main: folder, gone: path.join(root, "gone") } });
  try {
    await expect(remote.catalogue.resolve([folder], quiet)).rejects.toMatchObject({
      remedy: expect.stringContaining("give main or gone"),
    });
    await expect(remote.catalogue.resolve(["constructor"], quiet)).rejects.toThrow("is not a .NET version");
    await expect(remote.catalogue.resolve(["gone"], quiet)).rejects.toThrow(
      'The private build "gone" is not a folder.',
    );
    const evidence = await run(code("Console.WriteLine(1);"), { runtimes: ["main"] }, { toolchain: remote });
    expect(evidence.runs).toMatchObject([{ runtime: `${eight.version}+main`, output: "1\n" }]);
    expect(JSON.stringify(evidence) + toMarkdown(reproPage(evidence))).not.toContain(root);
  } finally {
    await remote.close();
  }
});

test("a folder with no runtime in it is refused", async () => {
  await expect(local.catalogue.resolve([folderWith()], quiet)).rejects.toThrow("holds no libcoreclr.so");
  const broken = folderWith({ "libcoreclr.so": "", "System.Private.CoreLib.dll": "text" });
  await expect(local.catalogue.resolve([broken], quiet)).rejects.toThrow("names no version");
});
