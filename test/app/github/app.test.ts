import { cpSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Bot } from "../../../src/app/github/bot.js";
import { bundled } from "../../../src/platform/support/paths.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { GitHub } from "../../helpers/github.js";
import { complete, operation, violations } from "../../helpers/openapi.js";
import { probotFor } from "../../helpers/probot.js";
import { bugForm, SUM_OVERFLOW } from "../../helpers/reports.js";
import { eventually } from "../../helpers/server.js";

test("editing a skill's workflow changes what the bot does", async () => {
  const github = await new GitHub().start();
  const skillsFolder = folderWith();
  cpSync(bundled("skills"), skillsFolder, { recursive: true });
  const workflow =
    "commands:\n  oldest:\n    description: Old releases only\n    steps:\n      - tool: repro\n        with: { runtimes: ['3.1'] }\n";
  writeFileSync(`${skillsFolder}/issue-triage/workflow.yml`, workflow);
  const probot = await probotFor(github);
  const bot = new Bot(probot, { skillsFolder, settings: { ...readSettings(), home: freshHome() } });
  bot.start();
  try {
    const opened = github.openIssue("Sum throws", bugForm(SUM_OVERFLOW));
    await probot.receive(opened);
    await probot.receive(github.comment(opened.number, "maintainer", "/reprobot oldest"));
    await eventually(() => expect(bot.jobs.recent(9).map(({ state }) => state)).toEqual(Array(5).fill("done")));
    expect(github.botComments(opened.number).map(({ body }) => body)).toEqual([
      expect.stringMatching(/Runtimes: 3\.1\.\d+\n/),
    ]);
    expect(github.violations).toEqual([]);
  } finally {
    await bot.stop();
    github.stop();
  }
});

test("the stand-in notices what GitHub's description does not allow", () => {
  const { body, reply } = operation("POST /repos/{owner}/{repo}/issues/comments/{comment_id}/reactions");
  expect(violations(body, { content: "wink" }, "request")).toEqual([expect.stringContaining("allowed values")]);
  expect(violations(reply(201), complete(reply(201), { id: "one" }), "reply")).toEqual([
    expect.stringContaining("integer"),
  ]);
  expect(() => operation("GET /repos/{owner}/{repo}/wishes")).toThrow("GitHub has no");
});
