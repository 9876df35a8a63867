import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
// The bot on a library's repository, from a signed webhook to the comment.
import { startFeed } from "../../helpers/feed.js";
import { freshHome } from "../../helpers/folders.js";
import { projectFile } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { libraryRepository, miscount, published, SOURCE, words } from "../../helpers/library.js";
import { startRedis, startRunner } from "../../helpers/redis.js";
import { serve } from "../../helpers/server.js";

describe.each(["its own queue", "Redis"])("with %s", (kind) => {
  const github = new GitHub();
  const acme = libraryRepository({}, ["1.0.0", "1.3.0"]);
  const parts = {};
  beforeAll(async () => {
    await github.start();
    github.host(acme.folder);
    github.files.set("widgets/.github/reprobot.yml", "repro:\n  runtimes: [10]\nexplain:\n  automatic: false\n");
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

  async function deliver(...events) {
    const before = parts.bot.jobs()[0]?.id ?? 0;
    for (const event of events) expect(await github.deliver(event)).toBe(200);
    await parts.bot.idle();
    return parts.bot
      .jobs()
      .filter(({ id, pool }) => id > before && (pool === "build" || pool === "sandbox"))
      .reverse();
  }

  test("a report is answered from the releases, and the comment then gains the default branch", async () => {
    const opened = github.openIssue("Count is off", miscount());
    const [first, second] = await deliver(opened);
    expect(parts.bot.evidenceOf(first)[0].evidence.repro).toMatchObject({
      verdict: "reproduced",
      branch: null,
      pendingBuilds: true,
    });
    expect([first.note, second.note]).toEqual([expect.stringMatching(/^Commented/), expect.stringMatching(/^Updated/)]);
    expect(github.botComments(opened.number).map(({ body }) => body)).toEqual([
      expect.stringMatching(
        /Broke in `Acme\.Text` 1\.3\.0, and is fixed on `main` but not released.*KEEP.*Close it with the next release/s,
      ),
    ]);
  });

  test("a push is built once, and neither a tag nor the next report builds anything", async () => {
    acme.commit({ [SOURCE]: words(true, "// again\n") });
    expect(await deliver(github.push(), github.push("refs/tags/v1.3.0"))).toMatchObject([
      { note: expect.stringMatching(/^Built main/) },
    ]);
    const opened = github.openIssue("Two words are three", miscount());
    expect(await deliver(opened)).toMatchObject([{ kind: "issue-event" }]);
    expect(github.botComments(opened.number)[0].body).toContain(
      "The newest version, 1.3.0, has it, and so does `main`.",
    );
  });

  test("a branch that does not build is told to maintainers, and never to the reporter", async () => {
    const commit = acme.commit({ [SOURCE]: words(true, "nonsense") });
    const opened = github.openIssue("It counts one too many", miscount());
    await deliver(github.push());
    await deliver(opened, github.comment(opened.number, "maintainer", "/reprobot repro"));
    expect(github.checkRuns).toMatchObject([
      { head_sha: commit, conclusion: "neutral", output: { summary: expect.stringContaining("CS1519") } },
    ]);
    const comment = (slot) =>
      github.botComments(opened.number).find(({ body }) => body.startsWith(`<!-- reprobot:${slot}`)).body;
    expect(comment("auto")).toMatch(/Reproduced.*`main` was not run/s);
    expect([comment("auto").includes("CS1519"), comment("command").includes("CS1519")]).toEqual([false, true]);
  });

  test("where the library cannot be had, nothing is posted unasked", async () => {
    acme.commit({
      "src/Acme.Text/Acme.Text.csproj": projectFile({ properties: "<PackageId>Acme.Unpublished</PackageId>" }),
    });
    acme.git("tag", "--delete", "v1.0.0", "v1.3.0");
    const opened = github.openIssue("A miscount", miscount());
    expect(await deliver(opened)).toMatchObject([
      { note: "Nothing worth a comment" },
      { note: "Nothing worth a comment" },
    ]);
  });
});
