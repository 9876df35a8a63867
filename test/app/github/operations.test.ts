// The bot under floods, outages and refusals, and what its operator can do about them.

import { execFileSync } from "node:child_process";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { openDatabase } from "../../../src/platform/store/database.js";
import { cli } from "../../helpers/cli.js";
import { startFeed } from "../../helpers/feed.js";
import { GitHub } from "../../helpers/github.js";
import { bugForm, csharp } from "../../helpers/reports.js";
import { eventually, freePort, serve } from "../../helpers/server.js";

const COMMENT = "POST /repos/{owner}/{repo}/issues/{issue_number}/comments";
const CONTENTS = "GET /repos/{owner}/{repo}/contents/{path}";
const github = new GitHub();
const parts = {};
let repositories = 0;

beforeAll(async () => {
  await github.start();
  github.files.set(".github/.github/reprobot.yml", "repro:\n  runtimes: [8]\n");
  parts.feed = await startFeed(
    ["Slow", "Broken"].map((name) => ({ id: `Acme.${name}`, version: "1.0.0", source: "public class A { }" })),
  );
  parts.bot = await serve(github, parts.feed.home, {
    REPROBOT_ALLOWED_PACKAGES: "Acme.*",
    REPROBOT_FEED_SECONDS: "600",
  });
});
afterEach(() => expect(github.violations).toEqual([]));
afterAll(async () => {
  await parts.bot.stop();
  parts.feed.close();
  github.stop();
});

function newIssue(body = "") {
  repositories++;
  github.repository = { id: 1000 + repositories, name: `parts${repositories}`, installation: 2000 + repositories };
  return github.openIssue("A question", body);
}
const replies = (number) => github.botComments(number).map(({ body }) => body);
async function say(number, words, login = "maintainer") {
  expect(await github.deliver(github.comment(number, login, words))).toBe(200);
  await parts.bot.idle();
  return replies(number).at(-1);
}
const using = (id) => `#:package ${id}@1.0.0\nConsole.WriteLine(new A());`;
const newest = (kind) => parts.bot.jobs().find((job) => job.kind === kind);
const operate = (...args) => cli(args, { env: { REPROBOT_HOME: parts.feed.home } });

test("a second server on the same home exits at once, and says why", async () => {
  const env = { ...github.env, REPROBOT_HOME: parts.feed.home, PORT: `${await freePort()}` };
  expect(await cli(["serve"], { env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Another Reprobot is already running"),
  });
});

test("someone with no role gets five replies an hour, and a maintainer is still answered", async () => {
  const { number } = newIssue();
  await say(number, ["help", "hlep", "repro", "cancel"].map((word) => `/reprobot ${word}`).join("\n"), "stranger");
  for (const _ of [1, 2]) await say(number, "/reprobot help", "stranger");
  const before = github.requests.length;
  await say(number, "/reprobot help", "stranger");
  expect([replies(number).length, github.requests.length]).toEqual([5, before]);
  expect(await say(number, "/reprobot help")).toContain(
    "The settings come from `.github/reprobot.yml` in `acme/.github`",
  );
});

test("a download that stalls can be cancelled", async () => {
  const { number } = newIssue();
  parts.feed.downloads["acme.slow"] = "stalls";
  await github.deliver(github.comment(number, "maintainer", `/reprobot repro\n${csharp(using("Acme.Slow"))}`));
  await eventually(() => expect(parts.feed.faulted).toContain("acme.slow"));
  expect(await say(number, "/reprobot cancel")).toContain("Cancelled 1 command");
});

test("while the feed fails, a command is told so and waits, and is answered when the feed is back", async () => {
  const { number } = newIssue();
  parts.feed.downloads["acme.broken"] = 503;
  await github.deliver(github.comment(number, "maintainer", `/reprobot repro\n${csharp(using("Acme.Broken"))}`));
  await eventually(() => expect(replies(number)).toEqual([expect.stringContaining("NuGet does not answer")]));
  parts.feed.downloads["acme.broken"] = undefined;
  await parts.bot.idle();
  expect([replies(number), newest("command-work").attempts]).toEqual([[expect.stringContaining("prints `A`")], 1]);
});

test("an outage of GitHub costs a job none of its attempts", async () => {
  const { number } = newIssue();
  github.faults.push(...[500, 502, 0, 503, 500].map((status) => ({ route: COMMENT, status })));
  expect(await say(number, "/reprobot help")).toContain("Least role");
  expect(newest("command")).toMatchObject({ state: "done", attempts: 1 });
});

test("a command is told when the config may not be read, unless that last asked for a dry run", async () => {
  async function replyWithout(number) {
    github.mischief = (route) => (route === CONTENTS ? { status: 403 } : undefined);
    return say(number, "/reprobot repro").finally(() => (github.mischief = () => undefined));
  }
  expect(await replyWithout(newIssue().number)).toContain("`contents: read`");
  const { number } = newIssue();
  github.files.set(`${github.repository.name}/.github/reprobot.yml`, "dryRun: true\n");
  await say(number, "/reprobot help");
  expect(await replyWithout(number)).toBeUndefined();
});

test("a command whose answer GitHub refuses is told so, and the operator can run it again", async () => {
  const { number } = newIssue();
  github.faults.push({ route: COMMENT, status: 422 });
  expect(await say(number, "/reprobot help")).toMatch(/could not be finished.*422/);
  const { id, state } = newest("command");
  expect([state, await operate("retry", `${id}`)]).toMatchObject(["failed", { code: 0 }]);
  await parts.bot.idle();
  expect(replies(number)).toEqual([expect.stringContaining("Least role")]);
  expect(await operate("retry", `${id}`)).toMatchObject({ code: 2, stderr: expect.stringContaining("it is done") });
});

test("a printing loop leaves a small job, and a deleted issue leaves no text in the store's files", async () => {
  const loop = bugForm({
    code: 'while (true) Console.WriteLine("a trade secret");',
    expected: "`right`",
    actual: "`wrong`",
  });
  const opened = newIssue(loop);
  await github.deliver(opened);
  await parts.bot.idle();
  const stored = JSON.stringify(parts.bot.evidenceOf(newest("issue-event")));
  expect([stored.includes("characters are left out"), stored.length < 300_000]).toEqual([true, true]);
  expect(newest("issue-event")).not.toHaveProperty("evidence");

  await github.deliver(github.event("issues", "deleted", github.issues.get(opened.number), { login: "owner" }));
  const found = execFileSync("sh", ["-c", 'cat reprobot.db* | grep -ac "trade secret" || true'], {
    cwd: parts.feed.home,
  });
  expect(`${found}`).toBe("0\n");
});

test("health fails while no job can be stored", async () => {
  const health = () =>
    fetch(`${parts.bot.url}/healthz`).then(async (reply) => [reply.status, (await reply.json()).problems]);
  await eventually(async () => expect(await health()).toEqual([200, []]));
  const database = openDatabase(parts.feed.home);
  database.exec("CREATE TRIGGER broken BEFORE INSERT ON jobs BEGIN SELECT raise(FAIL, 'broken'); END");
  await eventually(async () => expect(await health()).toEqual([503, ["The store cannot be written."]]));
  database.exec("DROP TRIGGER broken").close();
});
