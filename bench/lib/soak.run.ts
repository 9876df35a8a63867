// 5,000 issues and edits through one server with a small disk budget. Disk use must stay inside it, and memory level off.

import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { startFeed } from "../../test/helpers/feed.js";
import { GitHub } from "../../test/helpers/github.js";
import { bugForm } from "../../test/helpers/reports.js";
import { serve } from "../../test/helpers/server.js";
import { toolchain } from "../../test/helpers/toolchain.js";

const EVENTS = Number(process.env.EVENTS ?? 5000);
const ROUNDS = 10;
const REPOSITORIES = 100;
const PACKAGES = 80;
/** The budget's room beyond the runtimes, the host and the reference packs. The packages need five times as much. */
const ROOM_MIB = 32;

const mebibytes = (folders) =>
  Number.parseInt(
    execFileSync("du", ["-sclm", "--apparent-size", ...folders], { encoding: "utf8" })
      .split("\n")
      .at(-2),
    10,
  );
const residentMib = (pid) =>
  Math.round(Number(/^VmRSS:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024);

/** Eviction must not reach the home that `reprobot setup` filled, so the links to it give way to copies. */
async function ownCaches(home) {
  const runtimes = await toolchain.catalogue.resolve(["11"], () => {});
  const kept = {
    host: [path.dirname(await toolchain.host())],
    runtimes: runtimes.map(({ sharedFolder }) => path.dirname(sharedFolder)),
    hooks: [],
  };
  for (const [part, folders] of Object.entries(kept)) {
    rmSync(`${home}/${part}`);
    mkdirSync(`${home}/${part}`);
    for (const folder of folders) cpSync(folder, `${home}/${part}/${path.basename(folder)}`, { recursive: true });
  }
  for (const id of readdirSync(`${home}/packages`))
    for (const version of readdirSync(`${home}/packages/${id}`))
      if (!version.startsWith("11.")) rmSync(`${home}/packages/${id}/${version}`, { recursive: true });
  return [...Object.keys(kept), "packages"].map((part) => `${home}/${part}`);
}

test("soak", async () => {
  const github = await new GitHub().start();
  github.files.set(".github/.github/reprobot.yml", "repro:\n  runtimes: [11]\n");
  const feed = await startFeed(
    Array.from({ length: PACKAGES }, (_, at) => ({
      id: `Acme.Part${at}`,
      version: "1.0.0",
      source: `public class Part${at} { }`,
      files: { "padding.bin": randomBytes(2 ** 20) },
    })),
  );
  const caches = await ownCaches(feed.home);
  const budget = mebibytes(caches) + ROOM_MIB;
  const bot = await serve(github, feed.home, {
    REPROBOT_DISK_LIMIT: `${budget}`,
    REPROBOT_ALLOWED_PACKAGES: "Acme.*",
    REPROBOT_USER_QUOTA: "9999",
  });
  onTestFinished(() => bot.stop().then(() => [feed.close(), github.stop()]));

  const [opened, wanted, rounds] = [[], new Map(), []];
  function eventAt(at) {
    const part = (at * 7) % (PACKAGES - 1);
    const code = `#:package Acme.Part${part}@1.0.0\nConsole.WriteLine(new Part${part}() + "-${at}");`;
    const body =
      at % 10 === 0
        ? bugForm({ code, expected: "`right`", actual: `\`Part${part}-${at}\`` })
        : `How do I use part ${at}? ${"I looked everywhere. ".repeat(at % 50)}`;
    github.repository = {
      id: 50 + (opened.length % REPOSITORIES),
      name: `r${opened.length % REPOSITORIES}`,
      installation: 90 + (opened.length % REPOSITORIES),
    };
    const event =
      at % 3 === 2 ? github.editIssue(opened[(at * 31) % opened.length], body) : github.openIssue(`Part ${at}`, body);
    if (at % 3 !== 2) opened.push(event.number);
    wanted.set(event.number, at % 10 === 0 ? `Part${part}-${at}` : undefined);
    return event;
  }
  const isIdle = () =>
    expect(bot.jobs().filter(({ state }) => state === "queued" || state === "running").length).toBe(0);
  for (let at = 0; at < EVENTS; ) {
    do expect(await github.deliver(eventAt(at))).toBe(200);
    while (++at % (EVENTS / ROUNDS) !== 0);
    await vi.waitFor(isIdle, { timeout: 600_000, interval: 2000 });
    rounds.push({
      events: at,
      caches: mebibytes(caches),
      store: mebibytes([`${feed.home}/reprobot.db`]),
      memory: residentMib(bot.pid),
    });
  }
  console.log(`The budget is ${budget} MiB. ${feed.fetched.length} downloads of ${PACKAGES} packages. Sizes in MiB:`);
  console.table(rounds);
  const unanswered = [...wanted].filter(
    ([number, mark]) => mark && !github.botComments(number)[0]?.body.includes(`prints \`${mark}\``),
  );
  const peak = (some) => Math.max(...some.map(({ memory }) => memory));
  expect({
    unanswered,
    failed: bot
      .jobs()
      .filter(({ state }) => state === "failed")
      .map(({ note }) => note),
  }).toEqual({ unanswered: [], failed: [] });
  // `du` counts the folders themselves, and the budget only their files.
  expect(Math.max(...rounds.map((round) => round.caches))).toBeLessThanOrEqual(budget + 2);
  expect(peak(rounds.slice(-3))).toBeLessThan(1.1 * peak(rounds.slice(3, 6)));
});
