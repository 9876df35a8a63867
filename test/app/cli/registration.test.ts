import { readFileSync, statSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { freshHome } from "../../helpers/folders.js";
import { GitHub } from "../../helpers/github.js";
import { eventually, serve } from "../../helpers/server.js";

test("from any folder, the manifest flow gives a whole manifest, and a key with which the bot then answers", async () => {
  const github = await new GitHub().start();
  onTestFinished(() => github.stop());
  const home = freshHome();
  const unset = { APP_ID: undefined, PRIVATE_KEY: undefined, WEBHOOK_SECRET: undefined };
  const env = { ...unset, REPROBOT_PUBLIC_URL: "https://bot.example.test/", NO_SMEE_SETUP: "true", GH_ORG: "acme" };
  let bot = await serve(github, home, env);
  onTestFinished(() => bot.stop());
  const page = await (await fetch(`${bot.url}/probot`)).text();
  expect(JSON.parse(/value='(\{.*\})'/.exec(page)[1])).toMatchObject({
    url: "https://bot.example.test",
    hook_attributes: { url: "https://bot.example.test/api/github/webhooks" },
    public: false,
    default_permissions: { issues: "write", members: "read" },
  });
  expect(page).toContain("/organizations/acme/settings/apps/new");
  expect((await fetch(`${bot.url}/probot/setup?code=given`, { redirect: "manual" })).status).toBe(302);
  expect([readFileSync(`${home}/.env`, "utf8").includes(github.secret), statSync(`${home}/.env`).mode & 0o077]).toEqual(
    [true, 0],
  );

  await bot.stop();
  bot = await serve(github, home, env);
  const asked = github.comment(github.openIssue("A question", "").number, "maintainer", "/reprobot help");
  expect(await github.deliver(asked)).toBe(200);
  await eventually(() => expect(github.botComments(asked.number)).toHaveLength(1));
});
