import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { findSdk } from "../../../src/platform/host/sdk.js";
import { findExecutable } from "../../../src/platform/support/executables.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { GitHub } from "../../helpers/github.js";
import { csharp } from "../../helpers/reports.js";
import { serve } from "../../helpers/server.js";

const TOKEN = "token-of-the-operator";
const HOSTILE = "</pre><img src=x onerror=alert(1)>";
const github = new GitHub();
let bot: Awaited<ReturnType<typeof serve>>;
let browser: Awaited<ReturnType<typeof chromium.launch>>;

beforeAll(async () => {
  await github.start();
  bot = await serve(github, freshHome(), { REPROBOT_OPERATOR_TOKEN: TOKEN });
  browser = await chromium.launch({ executablePath: findExecutable("chromium") });
  const said = `/reprobot log --preset gc --runtime 8\n${csharp(`GC.Collect(); Console.WriteLine("${HOSTILE}");`)}`;
  await github.deliver(github.comment(github.openIssue("Pauses", "").number, "maintainer", said));
  await bot.idle();
});
afterAll(async () => {
  await Promise.all([browser.close(), bot.stop()]);
  github.stop();
});

test("the operator goes from the jobs to one's evidence and files, and shares that job alone", async () => {
  const page = await browser.newPage({ httpCredentials: { username: "any", password: TOKEN } });
  await page.goto(`${bot.url}/status`);
  expect(await page.innerText("body")).toMatch(/this process\s+linux-\w+\s+2\s+3\.1.*acme\/widgets#\d+\s+done/s);
  await page.getByRole("row").filter({ hasText: "command-work" }).getByRole("link").click();
  await page
    .getByText(/^Program/)
    .first()
    .click();
  expect(await page.innerText("body")).toMatch(/1 collection.*<\/pre><img src=x/s);
  expect(await page.locator("img").count()).toBe(0);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: /nettrace/ }).click(),
  ]);
  expect(await download.failure()).toBeNull();

  const link = new URL(await page.getByRole("link", { name: /anyone can open/ }).getAttribute("href"), page.url());
  const shared = await (await fetch(link)).text();
  expect([shared.includes("1 collection"), shared.includes("Updated the comment")]).toEqual([true, false]);
  const forged = [
    link.href.replace(/jobs\/\d+/, "jobs/1"),
    link.href.replace("until=", "until=9"),
    `${bot.url}/status${link.search}`,
  ];
  for (const address of [...forged, page.url()]) expect((await fetch(address)).status).toBe(401);
  for (const secret of [
    btoa(`any:${TOKEN}`),
    link.searchParams.get("signature"),
    download.url().split("/").at(-2),
    github.secret,
  ])
    expect(bot.log()).not.toContain(secret);
});

test("metrics count webhooks and jobs, and name no repository", async () => {
  expect((await fetch(`${bot.url}/healthz`)).status).toBe(200);
  const metrics = await (await fetch(`${bot.url}/metrics`)).text();
  expect(metrics.split("\n")).toEqual(
    expect.arrayContaining([
      'reprobot_webhooks_total{event="issue_comment"} 1',
      'reprobot_job_attempts_total{kind="command-work",outcome="done"} 1',
      'reprobot_jobs{pool="sandbox",state="queued"} 0',
      "reprobot_canary_ok 1",
    ]),
  );
  expect(metrics).not.toContain("widgets");
});

test("with no token the pages are closed, and with no sandbox the health check fails", async () => {
  const other = await new GitHub().start();
  const broken = await serve(other, freshHome(), { PATH: folderWith(), DOTNET_ROOT: findSdk().root });
  try {
    const statuses = ["/status", "/jobs/1", "/healthz"].map(async (path) => (await fetch(broken.url + path)).status);
    expect(await Promise.all(statuses)).toEqual([403, 403, 503]);
  } finally {
    await broken.stop();
    other.stop();
  }
});
