// The Action as a series of workflow runs. Each has a home of its own, and so no store unless a cache gives it one.

import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { markerOf, memoryLine } from "../../../src/app/github/publish/memory.js";
import { openDatabase } from "../../../src/platform/store/database.js";
import { IssueStore } from "../../../src/platform/store/issues.js";
import { bundled } from "../../../src/platform/support/paths.js";
import { cli } from "../../helpers/cli.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { bareRepository } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { miscount, testedRepository } from "../../helpers/library.js";
import { bugForm, SUM_OVERFLOW } from "../../helpers/reports.js";

const CONFIG = "widgets/.github/reprobot.yml";
const QUICK = "repro:\n  runtimes: [7, 8]\n";
const WARM = ["host", "runtimes", "packages", "hooks", "feed", "apis"];
const ACTIONS = { login: "github-actions[bot]", type: "Bot" };
const { steps } = parse(readFileSync(bundled("action.yml"), "utf8")).runs;
let runs = 0;

async function start(config = QUICK) {
  const github = await new GitHub().start();
  Object.assign(github, { bot: ACTIONS, isWorkflow: true });
  github.files.set(CONFIG, config);
  onTestFinished(() => {
    github.stop();
    expect(github.violations).toEqual([]);
  });
  function envFor({ name, payload: { installation: _, ...payload } = {} }) {
    return {
      GITHUB_ACTION_PATH: bundled(),
      GITHUB_TOKEN: "installation-token",
      GITHUB_EVENT_NAME: name,
      GITHUB_EVENT_PATH: `${folderWith({ "event.json": JSON.stringify(payload) })}/event.json`,
      GITHUB_SERVER_URL: `http://${github.env.GHE_HOST}`,
      GITHUB_API_URL: `http://${github.env.GHE_HOST}/api/v3`,
      GITHUB_REPOSITORY: "acme/widgets",
      GITHUB_REPOSITORY_ID: "5",
      GITHUB_RUN_ID: `${++runs}`,
    };
  }
  const step = (id, env) =>
    cli([], { env, cwd: bundled(), launcher: ["bash", "-ec", steps.find((one) => one.id === id).run] });
  const attempt = (event, env) => step("answer", { ...envFor(event), REPROBOT_HOME: freshHome(WARM), ...env });
  async function run(event, env) {
    expect(await attempt(event, env)).toMatchObject({ code: 0 });
    return github.botComments(event.number).map(({ body }) => body);
  }
  const say = async (number, words, env, login = "maintainer") =>
    (await run(github.comment(number, login, words), env)).at(-1);
  return { github, envFor, step, attempt, run, say };
}

test("from an empty home, the action's steps answer before any sync, and fetch only the runtimes that are needed", async () => {
  const { github, envFor, step } = await start("repro:\n  runtimes: [11]\n");
  const body = bugForm({ code: 'Console.WriteLine("wrong");', expected: "`right`", actual: "`wrong`" });
  const opened = github.openIssue("It prints wrong", body);
  const files = folderWith();
  const env = {
    ...envFor(opened),
    GITHUB_OUTPUT: `${files}/output`,
    GITHUB_ENV: `${files}/env`,
    RUNNER_ENVIRONMENT: "self-hosted",
  };
  const read = (name) =>
    Object.fromEntries(
      readFileSync(`${files}/${name}`, "utf8")
        .trim()
        .split("\n")
        .map((line) => line.split("=")),
    );
  await step("keys", { ...env, HOME: files });
  expect(read("output")).toEqual({
    build: expect.stringMatching(/^v\d+-\w{32}$/),
    week: expect.any(String),
    folder: realpathSync(bundled()),
  });
  Object.assign(env, read("env"));
  for (const id of ["setup", "answer"]) expect(await step(id, env)).toMatchObject({ code: 0 });
  expect(github.botComments(opened.number)).toMatchObject([{ body: expect.stringContaining("Reproduced") }]);
  const [commented, synced] = [
    "POST /repos/{owner}/{repo}/issues/{issue_number}/comments",
    "GET /repos/{owner}/{repo}/issues",
  ].map((route) => github.requests.indexOf(route));
  expect(synced).toBeGreaterThan(commented);
  expect(readdirSync(`${files}/.reprobot/runtimes`)).toEqual([expect.stringMatching(/^11\./)]);

  await step("keys", { ...env, GITHUB_EVENT_NAME: "push" });
  expect(read("output").saves).toBe("true");
});

test("what is saved is what is restored, by the runs that may save", () => {
  const paths = (kind) => steps.filter(({ uses }) => uses?.startsWith(`actions/cache/${kind}@`));
  expect(paths("save").map((one) => one.with.path)).toEqual(paths("restore").map((one) => one.with.path));
  expect(paths("save").filter((one) => !one.if.startsWith("steps.keys.outputs.saves == 'true'"))).toEqual([]);
});

test("with no cache, a duplicate is found, an edit updates the one comment, and a removed label stays off", async () => {
  const { github, run } = await start("repro:\n  runtimes: [8.0.0]\ntriage:\n  needsInfoLabel: true\n");
  github.labels.add("needs-author-action");
  const first = github.openIssue("Sum throws", bugForm(SUM_OVERFLOW));
  expect(await run(github.openIssue("Sum throws", bugForm(SUM_OVERFLOW)))).toEqual([
    expect.stringContaining(`#${first.number}`),
  ]);

  const fine = (word) =>
    bugForm({
      code: `Console.WriteLine("right"); // ${word}`,
      expected: "`right`",
      actual: "`wrong`",
      configuration: ".NET 8.0.0, Linux x64",
    });
  const opened = github.openIssue("It prints wrong", fine("one"));
  const labels = () => github.issues.get(opened.number).labels.map(({ name }) => name);
  await run(opened);
  expect(labels()).toEqual(["needs-author-action"]);
  github.label(opened.number, "maintainer", "needs-author-action", "unlabeled");
  expect(await run(github.editIssue(opened.number, fine("two")))).toEqual([expect.stringContaining("// two")]);
  expect(labels()).toEqual([]);
});

test("with a person's token, it knows its comments, and a correction and the quotas last from run to run", async () => {
  const { github, run, say } = await start("repro:\n  runtimes: [8]\n");
  github.bot = { login: "helper", type: "User" };
  const report = (word) =>
    bugForm({ code: `Console.WriteLine("odd"); // ${word}`, expected: "Something better.", actual: "Not that." });
  const { number } = github.openIssue("It is odd", report("one"));
  expect(await say(number, "/reprobot repro --expected `even` --actual `odd`")).toContain("Reproduced");
  for (const word of ["two", "three"]) await run(github.editIssue(number, report(word)));
  expect(github.botComments(number).slice(1)).toMatchObject([
    { body: expect.stringMatching(/Reproduced.*\/\/ three/s) },
  ]);
  expect(await say(number, "/reprobot repro", { REPROBOT_USER_QUOTA: "1" })).toContain(
    "one person gets 1 command a day",
  );

  const other = github.openIssue("A question", "").number;
  await say(
    other,
    ["help", "hlep", "repro", "perf", "cancel"].map((word) => `/reprobot ${word}`).join("\n"),
    {},
    "stranger",
  );
  await say(other, "/reprobot help", {}, "stranger");
  expect(github.botComments(other)).toHaveLength(5);
});

test("when earlier runs have spent the open share of writes, only someone with a role is answered", async () => {
  const { github, attempt, say } = await start();
  const uses = Array.from({ length: 200 }, (_, at) => ({
    key: `k${at}`,
    kind: "command",
    user: `u${at}`,
    at: Date.now(),
  }));
  const flooded = github.openIssue("A flood", "").number;
  github.comment(flooded, ACTIONS.login, `${markerOf("command-1")}\n${memoryLine({ uses })}An answer.`);
  const { number } = github.openIssue("A question", "");
  expect(await attempt(github.comment(number, "stranger", "/reprobot help"))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("kept for people with a role"),
  });
  expect(await say(number, "/reprobot help")).toContain("/reprobot repro");
  expect(github.botComments(number)).toHaveLength(1);
});

test("a draft that one run showed is published by the next, from a fork in the same organisation", async () => {
  const { github, say } = await start("repro:\n  runtimes: [10]\ntest:\n  fork: acme/prototypes\n");
  const [acme, fork] = [testedRepository(), bareRepository()];
  github.host(acme.folder);
  github.host(fork.folder, "acme/prototypes");
  const { number } = github.openIssue("Count is off", miscount());
  expect(await say(number, "/reprobot test")).toContain("This test fails on `main`");
  expect(await say(number, "/reprobot test --publish pr")).toContain("published as the draft pull request");
  expect(fork.git("show", `repro-test/issue${number}tests:test/Acme.Text.Tests/Issue${number}Tests.cs`)).toContain(
    "[Fact]",
  );
});

test("a schedule sweeps, and finds its digest again behind a page of pull requests", async () => {
  const { github, run } = await start();
  for (let count = 0; count < 100; count++) github.openIssue("Bump", "", { pull_request: {}, user: ACTIONS });
  for (const _ of [1, 2]) await run({ name: "schedule" });
  expect([...github.issues.values()].filter(({ title }) => title.includes("Reprobot digest"))).toHaveLength(1);
});

test("a push fills the store, another event is refused, and a job that fails fails the step", async () => {
  const { github, attempt } = await start();
  const [{ number }, home] = [github.openIssue("A question", ""), freshHome(WARM)];
  expect(await attempt({ name: "push" }, { REPROBOT_HOME: home })).toMatchObject({ code: 0 });
  expect(new IssueStore(openDatabase(home), 5).get(number).title).toBe("A question");
  expect(await attempt({ name: "release" })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("GITHUB_EVENT_NAME"),
  });
  github.files.set(CONFIG, "repro: 8\n");
  expect(await attempt({ name: "schedule" })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("is not valid"),
  });
});
