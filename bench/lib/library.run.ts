// Times what a library's maintainers wait for, each against doing it by hand. Every round has new source.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { search } from "../../src/engine/search/search.js";
import { readSettings } from "../../src/platform/support/settings.js";
import { Toolchain } from "../../src/platform/toolchain.js";
import { startFeed } from "../../test/helpers/feed.js";
import { folderWith } from "../../test/helpers/folders.js";
import { git, projectFile } from "../../test/helpers/git.js";
import { GitHub } from "../../test/helpers/github.js";
import {
  libraryRepository,
  miscount,
  published,
  SOURCE,
  TESTS,
  testedRepository,
  words,
  wordsTests,
} from "../../test/helpers/library.js";
import { serve } from "../../test/helpers/server.js";
import { useTool } from "../../test/helpers/tools.js";
import { residentBytesUnder } from "./memory.js";
import { medians, timed, timedSideBySide } from "./timing.js";

const ROUNDS = { warmUp: 3, rounds: 7 };
const versionsUpTo = (count) => Array.from({ length: count }, (_, at) => `1.${at}.0`);

const env = { ...process.env, NUGET_PACKAGES: folderWith(), NuGetAudit: "false" };
const dotnet = (cwd, ...args) => promisify(execFile)("dotnet", args, { cwd, env });
afterAll(() => dotnet("/", "build-server", "shutdown"));

let seed = 0;
const newCode = () => `System.Console.WriteLine(Acme.Text.Words.Count("a b${seed++}"));`;
const show = (label, ms) => console.log(`${ms.toFixed(0).padStart(6)} ms  ${label}`);

async function serviceFor(packages) {
  const feed = await startFeed(packages);
  const settings = { ...readSettings(), home: feed.home };
  const toolchain = new Toolchain({ ...settings, longLived: true });
  onTestFinished(() => toolchain.close().finally(feed.close));
  const overrides = { toolchain, settings, allowedPackages: [...settings.allowedPackages, "Acme.Text"] };
  const use = (tool, body, options) => toolchain.doWork(undefined, () => useTool(tool, { body }, options, overrides));
  return { feed, use };
}

/** A console project that takes the package's version from the property `Acme`. */
function consoleProject(feed) {
  return folderWith({
    "NuGet.Config": readFileSync(`${feed.home}/NuGet.Config`),
    "app.csproj": projectFile({
      properties: "<OutputType>Exe</OutputType><UseAppHost>false</UseAppHost>",
      packages: { "Acme.Text": "$(Acme)" },
    }),
  });
}

function builtProgram(app) {
  return `bin/Debug/${readdirSync(`${app}/bin/Debug`)[0]}/app.dll`;
}

test("one report on ten versions", async () => {
  // No version has the bug, so the search can skip none.
  const versions = versionsUpTo(10);
  const { feed, use } = await serviceFor(published(versions, { source: words(false) }));
  const app = consoleProject(feed);
  const { byHand, ours, limit } = await medians(
    async () => {
      writeFileSync(`${app}/Program.cs`, newCode());
      const byHand = await timed(async () => {
        for (const version of versions) expect((await dotnet(app, "run", `-p:Acme=${version}`)).stdout).toBe("2\n");
      });
      const ours = await timed(async () => {
        const { packageComparison } = await use("repro", miscount("", newCode()), { package: ["Acme.Text"] });
        expect(packageComparison.runs.map(({ output }) => output)).toEqual(versions.map(() => "2\n"));
      });
      const limit = await timedSideBySide(versions, () => dotnet(app, builtProgram(app)));
      return { byHand, ours, limit };
    },
    { warmUp: 2, rounds: 3 },
  );
  show("`dotnet run` on each of ten versions", byHand);
  show(`Reprobot, warm service: ${(byHand / ours).toFixed(1)} times as fast`, ours);
  show(`Its limit, ten runs of the built program side by side: ${(byHand / limit).toFixed(1)} times as fast`, limit);
});

test("a new issue, from webhook to comment", async () => {
  const [github, versions] = [await new GitHub().start(), ["1.0.0", "1.1.0", "1.2.0", "1.3.0"]];
  github.host(libraryRepository({}, versions).folder);
  github.files.set("widgets/.github/reprobot.yml", "explain:\n  automatic: false\n");
  const feed = await startFeed(published(versions));
  const bot = await serve(github, feed.home);
  onTestFinished(() => bot.stop().then(() => [feed.close(), github.stop()]));
  await github.deliver(github.push());
  const app = consoleProject(feed);
  writeFileSync(`${app}/Program.cs`, newCode());
  await dotnet(app, "build", "-p:Acme=1.3.0");
  const { once, ours } = await medians(
    async () => {
      await bot.idle();
      // Octokit keeps three seconds between new comments. A shorter pause would time what is left of that wait.
      await sleep(3500);
      const once = await timed(() => dotnet(app, builtProgram(app)));
      const opened = github.openIssue(`Count is off, case ${seed}`, miscount("1.3.0", newCode()));
      const ours = await timed(async () => {
        await github.deliver(opened);
        await vi.waitUntil(() => github.botComments(opened.number)[0], { timeout: 120_000, interval: 2 });
      });
      expect(github.botComments(opened.number)[0].body).toMatch(/Broke in `Acme\.Text` 1\.2\.0.*fixed on `main`/);
      return { once, ours };
    },
    { ...ROUNDS, rounds: 15 },
  );
  show("Running the program once", once);
  show(`Webhook to comment: ${(ours / once).toFixed(1)} times that`, ours);
  const memory = () => `${Math.round(residentBytesUnder(bot.pid) / 2 ** 20)} MiB`;
  console.log(`The server and its children hold ${memory()} just after a job.`);
  // The compiler ends after two idle minutes.
  await sleep(125_000);
  console.log(`Idle, they hold ${memory()}.`);
});

async function verifyAfterPushes(count, rounds) {
  const { use } = await serviceFor(published(["1.0.0", "1.3.0"]));
  const acme = testedRepository({ ".gitignore": "bin\nobj\n" });
  const facts = Array.from(
    { length: count },
    (_, at) => `[Fact] public void Counts${at}() => Assert.Equal(2, Words.Count("a b"));`,
  );
  acme.git("checkout", "-b", "fix");
  acme.commit({ [SOURCE]: words(false), [TESTS]: wordsTests(facts.join("\n")) });
  const [base, head] = [folderWith(), folderWith()];
  for (const folder of [base, head]) git(folder, "clone", acme.folder, ".");
  writeFileSync(`${base}/${SOURCE}`, words(true));
  const command = ["test", "test/Acme.Text.Tests", "--filter", "Counts"];
  return medians(async () => {
    const source = words(false, `public static int Push${seed++} => 1;`);
    acme.commit({ [SOURCE]: source });
    writeFileSync(`${head}/${SOURCE}`, source);
    const byHand = await timed(async () => {
      expect((await dotnet(head, ...command)).stdout).toContain("Passed!");
      expect((await dotnet(base, ...command).catch((error) => error)).stdout).toContain("Failed!");
    });
    const ours = await timed(async () => {
      const { verdict, tests } = await use("verify", miscount(), { repo: acme.folder, ref: "fix", base: "main" });
      expect([verdict, ...tests.map((one) => `${one.base} ${one.head}`)]).toEqual([
        "fixed",
        ...facts.map(() => "failed passed"),
      ]);
    });
    const limit = await timed(() => dotnet(head, ...command, "--no-build"));
    return { byHand, ours, limit };
  }, rounds);
}

test("verify after a push that changes one file", async () => {
  const { byHand, ours, limit } = await verifyAfterPushes(10, ROUNDS);
  show("`dotnet test` on both sides, warm", byHand);
  show(`verify, which also runs the repro on both: ${(ours / byHand).toFixed(2)} times that`, ours);
  show(`Its limit, the built tests on the changed side alone: ${(limit / byHand).toFixed(2)} times that`, limit);
  const many = await verifyAfterPushes(100, { warmUp: 1, rounds: 3 });
  show(`verify with ten times the tests: ${(many.ours / ours).toFixed(2)} times as long`, many.ours);
});

test("a search grows with the logarithm", async () => {
  for (const count of [10, 100]) {
    const versions = versionsUpTo(count);
    const broke = Math.floor(count / 3);
    const { use } = await serviceFor(published(versions).map((one, at) => ({ ...one, source: words(at >= broke) })));
    const { packageComparison } = await use("repro", miscount(versions.at(-1)), { package: ["Acme.Text"] });
    expect(packageComparison.regression.firstBad).toBe(versions[broke]);
    console.log(`Of ${count} versions, ${packageComparison.runs.length} were run.`);
  }
  for (const count of [100, 1000, 10_000]) {
    let asked = 0;
    const broke = Math.floor(count / 3);
    const place = async (index) => ++asked && (index < broke ? "before" : "after");
    expect(await search(Array(count).fill(0), place)).toEqual({ low: broke - 1, high: broke });
    console.log(`Of ${count} commits, the search asks for ${asked}.`);
  }
});
