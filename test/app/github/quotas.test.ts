import { expect, onTestFinished, test } from "vitest";
import { Bot } from "../../../src/app/github/bot.js";
import { readSettings } from "../../../src/platform/support/settings.js";
import { freshHome } from "../../helpers/folders.js";
import { GitHub } from "../../helpers/github.js";
import { probotFor } from "../../helpers/probot.js";
import { eventually } from "../../helpers/server.js";

test("once the open share of writes is spent, a stranger's job waits and a maintainer's does not", async () => {
  const github = await new GitHub().start();
  const probot = await probotFor(github);
  const bot = new Bot(probot, { settings: { ...readSettings(), home: freshHome() } });
  onTestFinished(() => bot.stop().then(() => github.stop()));
  // Spending it for real takes seven minutes, since Octokit keeps a second between writes.
  bot.clients.waitForOpenShare = () => 3_000_000;
  bot.start();
  const { number } = github.openIssue("A question", "");
  for (const login of ["passer-by", "maintainer"])
    await probot.receive(github.comment(number, login, "/reprobot help"));
  await eventually(() =>
    expect(bot.jobs.recent(9).filter(({ kind }) => kind === "command")).toMatchObject([
      { user: "maintainer", state: "done" },
      { user: "passer-by", state: "queued", note: expect.stringContaining("kept for people with a role") },
    ]),
  );
  expect(github.botComments(number)).toHaveLength(1);
});
