import { cpSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { bundled } from "../../../src/platform/support/paths.js";
import { compareVersions, defaultSet, skipsPatches } from "../../../src/platform/support/versions.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { cli } from "../../helpers/cli.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { toolchain } from "../../helpers/toolchain.js";

const VERSION = "System.Console.Write(System.Environment.Version);";

/** NuGet reads this from the folder above its own. Its one feed is a folder with no packages. */
function withEmptyFeed(home) {
  const config = `<configuration><packageSources><clear /><add key="empty" value="${folderWith()}" /></packageSources></configuration>`;
  cpSync(folderWith({ "NuGet.Config": config }), home, { recursive: true });
  return home;
}

async function runsOf(runtimes, env = {}) {
  const { stdout } = await cli(["repro", "-", "--json", ...(runtimes ? ["--runtimes", runtimes] : [])], {
    input: VERSION,
    env,
  });
  return JSON.parse(stdout).runs;
}

test("releases that earlier jobs did not need still belong to the default set, except offline", async () => {
  const home = freshHome(["host", "feed"]);
  for (const version of ["3.1.32", "10.0.0"]) mkdirSync(`${home}/runtimes/${version}`, { recursive: true });
  async function defaults(offline) {
    const own = new Toolchain({ home, offline });
    return own.catalogue.defaultVersions().finally(() => own.close());
  }
  expect((await defaults(false)).map((version) => Number.parseInt(version, 10))).toEqual(
    expect.arrayContaining([3, 5, 6, 7, 8, 9, 10]),
  );
  expect(await defaults(true)).toEqual(["3.1.32", "10.0.0"]);
});

test("a regression is not put on a release when one before it was left out", async () => {
  const { stdout } = await cli(["repro", bundled("examples/sum-overflow.md"), "--runtimes", "6,10"]);
  expect(stdout).toMatch(/^Reproduced\. Regression after \.NET 6: last good 6\.0\.\d+, first bad 10\./);
});

test("the default set is the newest of each release, and the first from 8 on", () => {
  const offered = [
    "3.0.3",
    "3.1.9",
    "3.1.32",
    "7.0.2",
    "7.0.20",
    "8.0.0-rc.1",
    "8.0.2",
    "8.0.9",
    "8.0.10",
    "12.0.0-preview.2",
    "12.0.0-preview.10",
  ];
  expect(defaultSet(offered)).toEqual(["3.1.32", "7.0.20", "8.0.2", "8.0.10", "12.0.0-preview.10"]);
});

test("versions are ordered as NuGet orders them", () => {
  expect(["1.10", "1.2.0.1", "1.2.0", "1.2.0-beta"].sort(compareVersions)).toEqual([
    "1.2.0-beta",
    "1.2.0",
    "1.2.0.1",
    "1.10",
  ]);
  expect([skipsPatches("7.0.20", "8.0.0"), skipsPatches("8.0.9", "9.0.4"), skipsPatches("8.0.1", "8.0.2")]).toEqual([
    false,
    true,
    false,
  ]);
});

test("every installed release runs with no network, and reports its own version", async () => {
  const runs = await runsOf(undefined, { REPROBOT_OFFLINE: "1" });
  expect(runs.map(({ runtime }) => Number.parseInt(runtime, 10))).toEqual(
    expect.arrayContaining([3, 5, 6, 7, 8, 9, 10]),
  );
  expect(runs.map(({ output }) => output)).toEqual(runs.map(({ runtime }) => runtime.split("-")[0]));
});

test("two installs at once leave one whole runtime", async () => {
  const env = { REPROBOT_HOME: freshHome(["host"]) };
  const results = await Promise.all([1, 2].map(() => cli(["runtimes", "install", "8.0.0"], { env })));
  expect(results).toMatchObject([1, 2].map(() => ({ code: 0, stdout: "Installed: 8.0.0\n" })));
  expect(results.map(({ stderr }) => stderr).join("")).toContain("Installing .NET 8.0.0");
  expect(readdirSync(`${env.REPROBOT_HOME}/runtimes`)).toEqual(["8.0.0"]);
  expect(await runsOf("8", env)).toMatchObject([{ output: "8.0.0" }]);
});

test("an install that fails leaves nothing", async () => {
  // The remembered version lists promise packs that this feed does not have.
  const home = withEmptyFeed(freshHome(["host"]));
  cpSync(`${toolchain.home}/feed`, `${home}/feed`, { recursive: true });
  const { code, stderr } = await cli(["runtimes", "install", "8.0.0"], { env: { REPROBOT_HOME: home } });
  expect([code, stderr]).toEqual([1, expect.stringContaining("No feed has")]);
  expect(readdirSync(`${home}/runtimes`)).toEqual([]);
});

test("the machine's NuGet configuration decides where runtimes come from", async () => {
  const home = withEmptyFeed(freshHome(["host"]));
  const { code, stderr } = await cli(["runtimes", "install"], { env: { REPROBOT_HOME: home } });
  expect([code, stderr]).toEqual([1, expect.stringContaining("dotnet nuget list source")]);
  expect(existsSync(`${home}/runtimes`)).toBe(false);
});

test("a runtime that is not the version it claims to be is not trusted", async () => {
  const [real] = await toolchain.catalogue.resolve(["8.0.0"], () => {});
  const manifest = JSON.stringify({ core: { ...real.core, version: "8.0.99" } });
  const home = freshHome(["host", "packages", "hooks"]);
  cpSync(folderWith({ "runtime.json": manifest }), `${home}/runtimes/8.0.99`, { recursive: true });
  cpSync(
    `${real.sharedFolder}/Microsoft.NETCore.App/8.0.0`,
    `${home}/runtimes/8.0.99/shared/Microsoft.NETCore.App/8.0.99`,
    { recursive: true },
  );
  expect(await runsOf("8.0.99", { REPROBOT_HOME: home })).toMatchObject([
    { outcome: "cannot-run", detail: "reported itself as 8.0.0" },
  ]);
});

test("a version that the feed lacks is refused, with those that it has", async () => {
  await expect(toolchain.catalogue.resolve(["8.0.999"], () => {})).rejects.toMatchObject({
    code: "unknown-runtime",
    remedy: expect.stringContaining("8.0.0"),
  });
});
