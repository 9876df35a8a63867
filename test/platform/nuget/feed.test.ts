// Packages and runtimes when the feed, the disk or the cache lets them down.

import { rmSync, statSync, truncateSync } from "node:fs";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { isWhole } from "../../../src/platform/cache/contents.js";
import { frameworkFolder } from "../../../src/platform/runtimes/runtime.js";
import { PLATFORM } from "../../../src/platform/runtimes/runtime-install.js";
import { Outage } from "../../../src/platform/support/errors.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { Toolchain } from "../../../src/platform/toolchain.js";
import { CLI, cli } from "../../helpers/cli.js";
import { startFeed } from "../../helpers/feed.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { bugForm, csharp } from "../../helpers/reports.js";
import { run } from "../../helpers/toolchain.js";

const NATIVE = ["linux-x64", "linux-arm64", "win-x64", "osx-arm64"];
const source = "public class A { }";
const feed = await startFeed([
  ...["Plain", "Slow", "Broken"].map((name) => ({ id: `Acme.${name}`, version: "1.0.0", source })),
  {
    id: "Acme.Native",
    version: "1.0.0",
    source,
    files: Object.fromEntries(NATIVE.map((name) => [`runtimes/${name}/native/a.so`, Buffer.alloc(99)])),
  },
]);
const settings = { ...readSettings(), home: feed.home, feedSeconds: 8 };
const toolchain = new Toolchain(settings);
afterAll(() => toolchain.close().then(feed.close));

const using = (id) => csharp(`#:package ${id}@1.0.0\nConsole.WriteLine(new A());`);
const runWith = (id) =>
  toolchain.doWork(undefined, () =>
    run(using(id), { runtimes: ["8"] }, { toolchain, settings, allowedPackages: ["Acme.*"] }),
  );
const folderOf = (id) => `${feed.home}/packages/.feed/${id}/1.0.0`;

test("a download that stalls ends as an outage", async () => {
  feed.downloads["acme.slow"] = "stalls";
  const failure = await toolchain.feed.download("Acme.Slow", "1.0.0", folderWith()).catch((error) => error);
  expect([failure instanceof Outage, failure.message]).toEqual([
    true,
    expect.stringContaining("sent nothing for 8 seconds"),
  ]);
});

test("a disk that fills during a download is called that", async () => {
  const home = freshHome(["host", "packages", "hooks", "feed"]);
  const launcher = [
    "bwrap",
    "--dev-bind",
    "/",
    "/",
    "--size",
    "65536",
    "--tmpfs",
    `${home}/runtimes`,
    process.execPath,
    CLI,
  ];
  const { stderr } = await cli(["runtimes", "install", "3.1"], { launcher, env: { REPROBOT_HOME: home } });
  expect(stderr).toContain("The disk filled up while a package was fetched. Free some room");
});

test("a package that was damaged or evicted is fetched again", async () => {
  const harms = [
    () => {},
    () => truncateSync(`${folderOf("acme.plain")}/lib/netcoreapp3.1/Acme.Plain.dll`, 9),
    () => rmSync(folderOf("acme.plain"), { recursive: true }),
  ];
  for (const harm of harms) {
    harm();
    expect((await runWith("Acme.Plain")).runs[0].output).toBe("A\n");
  }
});

test("other platforms' native files take no room", async () => {
  await runWith("Acme.Native");
  expect(NATIVE.filter((name) => statSync(`${folderOf("acme.native")}/runtimes/${name}/native/a.so`).size > 0)).toEqual(
    [PLATFORM],
  );
});

test("a sweep goes on past an issue whose package cannot be fetched", async () => {
  feed.downloads["acme.broken"] = 500;
  const issues = ["Acme.Plain", "Acme.Broken"].map((id, at) => ({
    number: at + 1,
    title: `${id} fails`,
    state: "open",
    created_at: `2024-01-0${at + 1}T00:00:00Z`,
    body: bugForm({ code: `#:package ${id}@1.0.0\nConsole.WriteLine(new A());`, expected: "`B`", actual: "`A`" }),
  }));
  const file = `${folderWith({ "issues.jsonl": issues.map((issue) => JSON.stringify(issue)).join("\n") })}/issues.jsonl`;
  const { code, stdout, stderr } = await cli(["sweep", "--batch", file, "--runtimes", "8", "--json"], {
    env: { REPROBOT_HOME: feed.home, REPROBOT_ALLOWED_PACKAGES: "Acme.*" },
  });
  expect([code, stderr]).toEqual([0, expect.stringContaining("#2: NuGet failed")]);
  expect(JSON.parse(stdout)).toMatchObject({ left: 1, issues: [{ number: 1 }] });
});

test("a runtime with a cut file is installed again, and never blamed on a report", async () => {
  const own = new Toolchain({ ...readSettings(), home: freshHome(["host", "packages", "hooks", "feed"]) });
  onTestFinished(() => own.close());
  const runtime = await own.catalogue.resolveOne("3.1", () => {});
  const library = `${frameworkFolder(runtime)}/System.Console.dll`;
  const { size } = statSync(library);
  truncateSync(library, 999);
  await own.catalogue.resolveOne("3.1", () => {});
  expect(statSync(library).size).toBe(size);
});

test("an entry of an earlier release, which lists no sizes, is damaged where its JSON is", () => {
  expect(['{"files":[]}', '{"fil', ""].map((text) => isWhole(folderWith({ "manifest.json": text })))).toEqual([
    true,
    false,
    false,
  ]);
});
