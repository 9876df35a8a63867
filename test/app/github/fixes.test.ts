// From an issue to its cause, its test and the pull request that fixes it, each through a webhook.
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { startFeed } from "../../helpers/feed.js";
import { freshHome } from "../../helpers/folders.js";
import { GitHub } from "../../helpers/github.js";
import { miscount, published, SOURCE, TESTS, testedRepository, words, wordsTests } from "../../helpers/library.js";
import { startRedis, startRunner } from "../../helpers/redis.js";
import { serve } from "../../helpers/server.js";

const CONFIG = "widgets/.github/reprobot.yml";
const QUICK = "repro:\n  runtimes: [10]\n";

describe.each(["its own queue", "Redis"])("with %s", (kind) => {
  const github = new GitHub();
  const acme = testedRepository();
  const parts = {};
  beforeAll(async () => {
    await github.start();
    github.host(acme.folder);
    github.files.set(CONFIG, QUICK);
    const feed = await startFeed(published(["1.0.0", "1.3.0"]));
    const redis = kind === "Redis" ? await startRedis() : undefined;
    const runner = redis && (await startRunner(redis, feed.home));
    Object.assign(parts, {
      feed,
      redis,
      runner,
      bot: await serve(github, redis ? freshHome() : feed.home, redis?.env),
    });
  });
  afterEach(() => expect(github.violations).toEqual([]));
  afterAll(async () => {
    await Promise.all([parts.bot.stop(), parts.runner?.stop()]);
    await parts.redis?.stop();
    parts.feed.close();
    github.stop();
  });

  async function send(event) {
    expect(await github.deliver(event)).toBe(200);
    await parts.bot.idle();
    return github.botComments(event.number).map(({ body }) => body);
  }
  const say = async (number, body) => (await send(github.comment(number, "maintainer", body))).at(-1);

  test("triage adds the commit that broke it to its comment, and `explain` names it too", async () => {
    const opened = github.openIssue("Count is off", miscount());
    parts.issue = opened.number;
    const broken = `Broken by ${acme.broke.slice(0, 7)}`;
    expect(await send(opened)).toEqual([expect.stringMatching(new RegExp(`Reproduced.*${broken}`, "s"))]);
    expect(await say(opened.number, "/reprobot explain")).toContain(broken);
  });

  test("`test` shows a test, and pushes it only where the config allows", async () => {
    const file = `test/Acme.Text.Tests/Issue${parts.issue}Tests.cs`;
    expect(await say(parts.issue, "/reprobot test")).toMatch(
      /This test fails on `main`, and passes on 1.0.0.*namespace Acme.Text.Tests;.*\[Fact\]/s,
    );
    expect(await say(parts.issue, "/reprobot test --publish pr")).toContain("`test.push`");
    github.files.set(CONFIG, `${QUICK}test:\n  push: true\n`);
    await say(parts.issue, "/reprobot test --publish pr");
    const branch = `repro-test/issue${parts.issue}tests`;
    expect([...github.pulls.values()]).toEqual([{ head: `acme:${branch}`, base: "main", draft: true }]);
    expect(acme.git("diff", "--name-only", "main", branch)).toBe(file);
  });

  test("a stranger's pull request waits for the command, and a writer's push updates the one comment", async () => {
    acme.branch("fix", { [SOURCE]: words(false, "// mended\n") });
    const opened = github.openPullRequestFrom("fix", { body: `Fixes #${parts.issue}` });
    expect(await send(opened)).toEqual([]);
    expect(await say(opened.number, "/reprobot verify")).toMatch(
      new RegExp(`Fixes #${parts.issue}: it fails on the base and passes here.*changes no test`, "s"),
    );

    github.roles.reporter = "write";
    github.files.set(CONFIG, `${QUICK}verify:\n  gate: true\n`);
    acme.git("checkout", "fix");
    const head = acme.commit({
      [TESTS]: wordsTests('[Fact] public void Counts() => Assert.Equal(2, Words.Count("a b"));'),
    });
    acme.git("checkout", "main");
    expect(await send(github.pushed(opened.number))).toEqual([
      expect.stringContaining("The new test fails without the change."),
    ]);
    expect(github.checkRuns).toMatchObject([
      { conclusion: "neutral" },
      { name: "Reprobot verify", head_sha: head, conclusion: "success" },
    ]);
    expect(await say(opened.number, "/reprobot repro")).toMatch(
      new RegExp(`fixed on \`PR #${opened.number}\`.*The repro is that of #${parts.issue}`, "s"),
    );
  });
});
