// 1,000 deliveries, doubled and out of order, while the processes are killed, GitHub and the feed misbehave and the disk fills.
// SEED picks another run. It needs root, to mount the small disk.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { defaultHome } from "../../src/platform/support/paths.js";
import { cli } from "../../test/helpers/cli.js";
import { startFeed } from "../../test/helpers/feed.js";
import { folderWith } from "../../test/helpers/folders.js";
import { GitHub } from "../../test/helpers/github.js";
import { miscount, published, SOURCE, testedRepository, words } from "../../test/helpers/library.js";
import { startRedis, startRunner } from "../../test/helpers/redis.js";
import { bugForm, csharp } from "../../test/helpers/reports.js";
import { freePort, serve } from "../../test/helpers/server.js";

const DELIVERIES = 1000;
const REPOSITORIES = 10;
const STORM_MS = 180_000;
const CALM_MS = 800_000;
const OUTAGE_MS = 150_000;
const HELP_FLOOD = 60;

/** Each user of chance has its own, so that timing does not change what the others draw. */
function chance(stream) {
  let state = Number(process.env.SEED ?? 1) * 7919 + stream * 104_729;
  return (below) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % below;
  };
}

/** The events, and for each issue what its one comment must say in the end. */
function plan(github) {
  const random = chance(1);
  const [events, wanted] = [[], new Map()];
  const repositories = Array.from({ length: REPOSITORIES }, (_, at) => ({
    id: 50 + at,
    name: `r${at}`,
    installation: 90 + at,
  }));
  const printing = (mark) => `Console.WriteLine("${mark}");`;
  const report = (mark) => bugForm({ code: printing(mark), expected: "`right`", actual: `\`${mark}\`` });
  while (events.length < 0.7 * DELIVERIES) {
    github.repository = repositories[random(REPOSITORIES)];
    let mark = `m${events.length}x`;
    const opened = github.openIssue(`Prints ${mark}`, report(mark));
    if (random(3) === 0)
      events.push(github.comment(opened.number, "maintainer", `/reprobot repro\n${csharp(printing(mark))}`));
    else {
      events.push(opened);
      for (let edits = random(4); edits > 0; edits--) {
        mark = `m${events.length}x`;
        events.push(github.editIssue(opened.number, report(mark)));
      }
    }
    wanted.set(opened.number, mark);
  }
  const placed = events.map((event, at) => ({ event, at }));
  while (placed.length < DELIVERIES) placed.push(placed[random(events.length)]);
  const shuffled = placed.map(({ event, at }) => ({ event, at: at + random(40) })).sort((a, b) => a.at - b.at);
  return { deliveries: shuffled.map(({ event }) => event), distinct: events.length, wanted };
}

/** A library's repository: each event, with what its issue's one comment must say in the end. */
function planLibrary(github) {
  const acme = testedRepository();
  github.repository = { id: 5, name: "widgets", installation: 9 };
  github.host(acme.folder);
  github.files.set("widgets/.github/reprobot.yml", "repro:\n  runtimes: [10]\n");
  const report = () => github.openIssue("Count is off", miscount());
  const command = (number, words) => github.comment(number, "maintainer", `/reprobot ${words}`);
  const [triaged, broken] = [report(), `Broken by ${acme.broke.slice(0, 7)}`];
  acme.branch("fix", { [SOURCE]: words(false, "// mended\n") });
  const pull = github.openPullRequestFrom("fix", { body: `Fixes #${triaged.number}` });
  return [
    [triaged, broken],
    [command(report().number, "explain"), broken],
    [command(report().number, "test"), "This test fails on `main`"],
    [command(pull.number, "verify"), "it fails on the base and passes here"],
  ];
}

function smallDisk() {
  const folder = folderWith();
  execFileSync("mount", ["-t", "tmpfs", "-o", "size=400m", "tmpfs", folder]);
  onTestFinished(() => execFileSync("umount", ["--lazy", folder]));
  return folder;
}

/** The sandboxes and helpers that were started from these homes. */
function processesOf(homes) {
  return readdirSync("/proc").filter((pid) => {
    try {
      const line = readFileSync(`/proc/${pid}/cmdline`, "utf8");
      return homes.some((home) => line.includes(home)) || /bwrap.*Repro\.dll/s.test(line);
    } catch {
      return false;
    }
  });
}

test("chaos", async () => {
  const github = await new GitHub().start();
  github.files.set(".github/.github/reprobot.yml", "repro:\n  runtimes: [8]\n");
  const { deliveries, distinct, wanted } = plan(github);
  const library = planLibrary(github);
  const flooded = github.openIssue("A question", "").number;
  const flood = Array.from({ length: HELP_FLOOD }, () => github.comment(flooded, "stranger", "/reprobot help"));
  deliveries.splice(DELIVERIES / 10, 0, ...library.map(([event]) => event), ...flood);
  const feed = await startFeed(published(["1.0.0", "1.3.0"]));
  const homes = [smallDisk(), feed.home, feed.newHome()];
  for (const part of ["host", "runtimes", "packages", "hooks", "feed", "apis"])
    symlinkSync(`${defaultHome()}/${part}`, `${homes[0]}/${part}`);
  let redis = await startRedis();
  const env = { ...redis.env, PORT: `${await freePort()}`, REPROBOT_USER_QUOTA: "9999", REPROBOT_FEED_SECONDS: "10" };
  const starters = [
    () => serve(github, homes[0], env),
    ...[1, 2].map((at) => () => startRunner(redis, homes[at], env)),
  ];
  const processes = await Promise.all(starters.map((starter) => starter()));
  const harm = {};
  const count = (name) => {
    harm[name] = (harm[name] ?? 0) + 1;
  };

  const roll = chance(2);
  let isAway = false;
  github.mischief = (route) => {
    if (isAway) return count("requests during the outage") ?? { status: 503 };
    const isWrite = /^(POST|PATCH) \/repos/.test(route);
    const faults = [
      ["500s", 3, () => ({ status: 500 })],
      ["secondary limits", isWrite ? 3 : 0, () => ({ status: 403, headers: { "retry-after": "2" } })],
      ["500s after the write", isWrite ? 4 : 0, () => ({ status: 500, after: true })],
      ["lost answers after the write", isWrite ? 4 : 0, () => ({ status: 0, after: true })],
      ["expired tokens", 0.3, () => void github.tokens.clear()],
    ];
    const [name, , make] = faults.find(([, percent]) => roll(1000) < percent * 10) ?? [];
    if (name) count(name);
    return make?.();
  };
  const startedAt = Date.now();
  async function kill() {
    const random = chance(3);
    for (let turn = 0; Date.now() - startedAt < STORM_MS; turn++) {
      await sleep(4000 + random(8000));
      // Every kind comes up once before chance takes over.
      const victim = turn < 4 ? turn : random(4);
      count(["kills of the coordinator", "kills of a runner", "kills of a runner", "restarts of Redis"][victim]);
      await (processes[victim] ?? redis).stop("SIGKILL");
      await sleep(random(1500));
      if (victim < 3) processes[victim] = await starters[victim]();
      else redis = await startRedis(redis.port);
    }
  }
  async function spoilFeed() {
    for (const fault of ["stalls", 503]) {
      feed.downloads["acme.text"] = fault;
      await sleep(STORM_MS / 2);
    }
    feed.downloads["acme.text"] = undefined;
  }
  /** After the storm, so that a killed coordinator does not have to start on a full disk or lose the home to its rival. */
  async function afterStorm() {
    const second = await cli(["serve"], {
      env: { ...github.env, REPROBOT_HOME: homes[0], PORT: `${await freePort()}` },
    });
    expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining("already running") });
    isAway = true;
    await sleep(OUTAGE_MS);
    isAway = false;
    expect(() => writeFileSync(`${homes[0]}/filler`, Buffer.alloc(400 * 2 ** 20))).toThrow("ENOSPC");
    await sleep(20_000);
    expect((await fetch(`${processes[0].url}/healthz`)).status).toBe(503);
    rmSync(`${homes[0]}/filler`);
  }
  async function deliver() {
    const sent = [];
    for (const event of deliveries) {
      sent.push(github.deliver(event).then((status) => status === 200 || count("deliveries that failed")));
      await sleep(STORM_MS / DELIVERIES);
    }
    await Promise.all(sent);
  }
  try {
    await Promise.all([kill().then(afterStorm), deliver(), spoilFeed()]);
    harm["downloads that stalled or failed"] = feed.faulted.length;
    github.mischief = () => undefined;
    const outcome = () => {
      const [jobs, issues] = [
        processes[0].jobs(),
        [...wanted].map(([number, mark]) => [github.botComments(number), mark]),
      ];
      return {
        lost:
          distinct +
          library.length +
          HELP_FLOOD -
          jobs.filter(({ kind, state }) => /^(issue-event|command)$/.test(kind) && state === "done").length,
        unfinished: jobs.filter(({ state, pool }) => state !== "done" && pool !== "background").length,
        unanswered: issues.filter(([comments]) => comments.length === 0).length,
        doubled: issues.filter(([comments]) => comments.length > 1).length,
        wrong: library.filter(
          ([{ number }, said]) =>
            github
              .botComments(number)
              .map(({ body }) => body.includes(said))
              .join() !== "true",
        ).length,
        floodReplies: github.botComments(flooded).length,
        stale: issues.filter(([[comment], mark]) => comment && !comment.body.includes(`prints \`${mark}\``)).length,
      };
    };
    const perfect = { lost: 0, unfinished: 0, unanswered: 0, doubled: 0, stale: 0, wrong: 0, floodReplies: 5 };
    await vi.waitFor(() => expect(outcome()).toEqual(perfect), { timeout: CALM_MS, interval: 2000 }).catch(() => {});
    const found = outcome();
    const troubled = processes[0].jobs().filter(({ state }) => state !== "done");
    await Promise.all(processes.map((one) => one.stop()));
    const left = processesOf(homes).length;
    console.log(
      `${deliveries.length} deliveries of ${distinct} events on ${wanted.size} issues, in ${Math.round((Date.now() - startedAt) / 1000)} s`,
    );
    console.log(
      harm,
      { ...found, left },
      ...troubled.slice(0, 10).map(({ kind, state, note }) => `\n${kind} ${state}: ${note}`),
    );
    expect({ ...found, left, violations: github.violations }).toEqual({ ...perfect, left: 0, violations: [] });
  } finally {
    await Promise.all([...processes, redis].map((one) => one.stop("SIGKILL")));
    feed.close();
    github.stop();
  }
});
