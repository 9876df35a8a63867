import { readFileSync } from "node:fs";
import { afterAll, afterEach, expect, test } from "vitest";
import { parse } from "yaml";
import { bundled } from "../../../src/platform/support/paths.js";
import { cli } from "../../helpers/cli.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { GitHub } from "../../helpers/github.js";
import { bugForm, SUM_OVERFLOW } from "../../helpers/reports.js";

const github = await new GitHub().start();
github.bot = { login: "github-actions[bot]", type: "Bot" };
github.files.set("widgets/.github/reprobot.yml", "repro:\n  runtimes: [7, 8]\n");
afterEach(() => expect(github.violations).toEqual([]));
afterAll(() => github.stop());

const step = parse(readFileSync(bundled("action.yml"), "utf8")).runs.steps.find(({ id }) => id === "answer");
let runs = 0;

/** Runs the action's own step, each time with no cache. */
function runWith(name, { installation: _, ...payload } = {}) {
  const env = {
    GITHUB_ACTION_PATH: bundled(),
    GITHUB_TOKEN: "installation-token",
    GITHUB_EVENT_NAME: name,
    GITHUB_EVENT_PATH: `${folderWith({ "event.json": JSON.stringify(payload) })}/event.json`,
    GITHUB_API_URL: `http://${github.env.GHE_HOST}/api/v3`,
    GITHUB_REPOSITORY: "acme/widgets",
    GITHUB_REPOSITORY_ID: "5",
    GITHUB_RUN_ID: `${++runs}`,
    REPROBOT_HOME: freshHome(["host", "runtimes", "packages", "hooks", "feed", "apis"]),
  };
  return cli([], { env, launcher: ["bash", "-ec", step.run] });
}

test("an issue is triaged, once, and a comment is answered", async () => {
  const { number, payload } = github.openIssue("Sum throws", bugForm(SUM_OVERFLOW));
  for (const _ of [1, 2]) expect(await runWith("issues", payload)).toMatchObject({ code: 0 });
  await runWith("issue_comment", github.comment(number, "maintainer", "/reprobot repro --runtimes 6").payload);
  expect(github.botComments(number).map(({ body }) => body)).toEqual([
    expect.stringMatching(/Regression in \.NET 8.*KEEP/s),
    expect.stringContaining("Runtimes: 6."),
  ]);
});

test("a schedule sweeps and writes the digest", async () => {
  expect(await runWith("schedule", { schedule: "0 3 * * 1" })).toMatchObject({ code: 0 });
  expect([...github.issues.values()].at(-1).title).toContain("Reprobot digest");
});

test("another event is refused, and a job that fails fails the step", async () => {
  expect(await runWith("push")).toMatchObject({ code: 2, stderr: expect.stringContaining("GITHUB_EVENT_NAME") });
  github.files.set("widgets/.github/reprobot.yml", "repro: 8\n");
  expect(await runWith("schedule")).toMatchObject({ code: 1, stderr: expect.stringContaining("is not valid") });
});
