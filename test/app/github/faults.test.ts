// What GitHub does to a bot over time: downtime, limits, and things that move or go away.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { Transport } from "../../../src/app/github/client/transport.js";
import { freshHome } from "../../helpers/folders.js";
import { gitRepository, runtimeLibrary, wordsReference } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { bugForm, csharp, SUM_OVERFLOW } from "../../helpers/reports.js";
import { eventually, serve } from "../../helpers/server.js";

const COMMENT = "POST /repos/{owner}/{repo}/issues/{issue_number}/comments";
const github = new GitHub();
const home = freshHome(["host", "runtimes", "packages", "hooks", "feed", "apis"]);
const env = { REPROBOT_USER_QUOTA: "20", REPROBOT_REPOSITORY_QUOTA: "2" };
let bot: Awaited<ReturnType<typeof serve>>;
let repositories = 0;

beforeAll(async () => {
  await github.start();
  github.files.set(".github/.github/reprobot.yml", "repro:\n  runtimes: [8]\n");
  bot = await serve(github, home, env);
});
afterEach(() => expect(github.violations).toEqual([]));
afterAll(async () => {
  await bot.stop();
  github.stop();
});

function newRepository() {
  repositories++;
  github.repository = { id: 1000 + repositories, name: `parts${repositories}`, installation: 2000 + repositories };
  return github.repository;
}
async function send(...events) {
  for (const event of events) expect(await github.deliver(event)).toBe(200);
  await bot.idle();
  return github.botComments(events[0].number).map(({ body }) => body);
}
const lastCommand = () => bot.jobs().find(({ kind }) => kind === "command");
const help = () => github.comment(github.openIssue("A question", "").number, "maintainer", "/reprobot help");
const printing = (text) =>
  bugForm({ code: `Console.WriteLine("${text}");`, expected: "`right`", actual: `\`${text}\`` });

test("after downtime, what was missed is asked for, past a page of what was not", async () => {
  newRepository();
  const [missed, arrived] = [help(), help()];
  await send(arrived);
  await bot.stop();
  for (const event of [missed, arrived]) expect(await github.deliver(event)).toBe(0);
  for (let id = 1000; id < 1120; id++)
    github.deliveries.unshift({ id, guid: `${id}`, status_code: 200, delivered_at: new Date().toISOString() });
  bot = await serve(github, home, env);
  await eventually(() => expect(github.botComments(missed.number)).toHaveLength(1));
  expect(github.requests.filter((route) => route.endsWith("/attempts"))).toHaveLength(1);
});

test("a token that has ended is replaced, and an unchanged config costs a 304", async () => {
  newRepository();
  await send(help());
  github.tokens.clear();
  const [reply] = await send(help());
  expect([reply, lastCommand().attempts]).toEqual([expect.stringContaining("Least role"), 1]);
  expect(github.statuses).toContain("GET /repos/{owner}/{repo}/contents/{path} 304");
  // The tests below send it themselves.
  github.tokens.add("installation-token");
});

test("a comment whose answer never came is found, and brought up to date by a later edit that has no news", async () => {
  newRepository();
  const opened = github.openIssue("It prints wrong", printing("wrong"));
  github.faults.push({ route: COMMENT, status: 0, after: true });
  await github.deliver(opened);
  await eventually(() => expect(github.botComments(opened.number)).toHaveLength(1));
  expect(await send(github.editIssue(opened.number, "Never mind."))).toEqual([
    expect.not.stringContaining("Reproduced"),
  ]);
});

test("while GitHub limits an installation, nothing more is sent for it; nor past 500 writes an hour", async () => {
  const url = `http://${github.env.GHE_HOST}/api/v3/repos/acme/widgets/issues/comments/1/reactions`;
  const request = {
    method: "POST",
    headers: { authorization: "token installation-token" },
    body: '{"content":"eyes"}',
  };
  const sent = () => github.requests.filter((route) => route.endsWith("/reactions")).length;
  const reset = `${Math.floor(Date.now() / 1000) + 900}`;
  for (const [headers, least] of [
    [{ "retry-after": "300", "x-ratelimit-remaining": "0", "x-ratelimit-reset": reset }, 300],
    [{ "x-ratelimit-remaining": "0", "x-ratelimit-reset": reset }, 900],
    [{}, 60],
  ]) {
    const [transport, before] = [new Transport(1), sent()];
    github.faults.push({
      route: "POST /repos/{owner}/{repo}/issues/comments/{comment_id}/reactions",
      status: 429,
      headers,
    });
    await transport.fetch(url, request);
    const wait = Number((await transport.fetch(url, request)).headers.get("retry-after"));
    expect([Math.ceil(wait / 60), sent() - before]).toEqual([least / 60, 1]);
  }
  const [transport, before] = [new Transport(1), sent()];
  const mustWait = [];
  for (let write = 0; write < 510; write++) {
    mustWait.push(transport.waitForOpenShare() > 0);
    await (await transport.fetch(url, request)).text();
  }
  expect(mustWait.indexOf(true)).toBe(400);
  expect(sent() - before).toBe(500);
});

test("past a repository's quota a command gets a polite reply, and another repository goes on", async () => {
  const run = (number) => github.comment(number, "maintainer", `/reprobot repro\n${csharp("Console.WriteLine(1);")}`);
  newRepository();
  const { number } = github.openIssue("A question", "");
  const replies = await send(run(number), run(number), run(number));
  expect(replies.filter((reply) => /Sorry.*2 commands a day.*within 24 hours/.test(reply))).toHaveLength(1);
  newRepository();
  expect(await send(run(github.openIssue("A question", "").number))).toEqual([expect.stringContaining("prints `1`")]);
});

test("an issue is never compared with another repository's, nor with one that was deleted or transferred", async () => {
  const open = () => github.openIssue("Sum overflows", bugForm(SUM_OVERFLOW));
  for (const action of ["deleted", "transferred"]) {
    newRepository();
    const first = open();
    expect(await send(first)).toEqual([expect.not.stringMatching(/duplicate|Related/)]);
    const gone = github.event("issues", action, github.issues.get(first.number), { login: "owner" });
    github.issues.delete(first.number);
    await send(gone, { ...first, id: `late-${action}` });
    expect(bot.jobs().filter(({ payload }) => payload.target.number === first.number)).toEqual([]);
    expect(await send(open())).toEqual([expect.not.stringMatching(/duplicate|Related/)]);
  }
});

test("a locked issue ends its job at once with the reason, and a renamed repository keeps its place", async () => {
  const repository = newRepository();
  const asked = help();
  github.issues.get(asked.number).locked = true;
  await send(asked);
  expect(lastCommand()).toMatchObject({ state: "failed", attempts: 1, note: expect.stringContaining("locked") });

  const [route, late] = ["GET /repos/{owner}/{repo}/contents/{path}", help()];
  github.faults.push({ route, status: 403, headers: { "retry-after": "2" } });
  await github.deliver(late);
  await eventually(() => expect(lastCommand().note).toContain("rate limit"));
  repository.name = "renamed";
  await send(github.event("repository", "renamed", undefined, { login: "owner" }));
  expect(lastCommand().note).toBe(`Commented on acme/renamed#${late.number}`);
});

test("an uninstall takes the issues, the jobs, the clone and the files, even where its webhook never comes", async () => {
  github.repository = { id: 5, name: "widgets", installation: 9 };
  const library = runtimeLibrary();
  const repository = gitRepository(library.files);
  repository.branch("more", { [library.ref]: wordsReference("        public static void More() { }\n") });
  github.host(repository.folder);
  const opened = github.openIssue("A trade secret", "");
  const logged = github.comment(opened.number, "maintainer", `/reprobot log --runtime 8\n${csharp("GC.Collect();")}`);
  await send(opened, logged, github.openPullRequestFrom("more"), github.push());
  const kept = () => ["mirrors", "files", "builds", "facts"].flatMap((part) => readdirSync(`${home}/${part}`));
  expect(["mirrors", "files", "builds"].map((part) => readdirSync(`${home}/${part}`).length > 0)).toEqual([
    true,
    true,
    true,
  ]);
  await send(github.install("deleted"));
  expect(kept()).toEqual([]);

  github.uninstalled.add(newRepository().installation);
  await send(github.openIssue("A trade secret too", ""));
  await eventually(() => expect(JSON.stringify(bot.jobs())).not.toContain("trade secret"));
  await bot.stop();
  expect([existsSync(`${home}/reprobot.db-wal`), readFileSync(`${home}/reprobot.db`).includes("trade secret")]).toEqual(
    [false, false],
  );
});
