// One suite, against the process's own queue and against runners behind Redis.
import { randomInt } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { cli } from "../helpers/cli.js";
import { freshHome } from "../helpers/folders.js";
import { gitRepository, runtimeLibrary, wordsReference } from "../helpers/git.js";
import { GitHub } from "../helpers/github.js";
import { processesNamed } from "../helpers/processes.js";
import { startRedis, startRunner } from "../helpers/redis.js";
import { bugForm, csharp, SUM_OVERFLOW } from "../helpers/reports.js";
import { eventually, serve } from "../helpers/server.js";

describe.each(["its own queue", "Redis"])("with %s", (kind) => {
  const remote = kind === "Redis";
  const github = new GitHub();
  const library = runtimeLibrary();
  const repository = gitRepository(library.files);
  const homes = { bot: freshHome(["host", "runtimes", "packages", "hooks", "feed", "apis"]), runner: freshHome() };
  const env = { REPROBOT_TIME_LIMIT: "600", REPROBOT_PUBLIC_URL: "https://reprobot.example.test" };
  let bot: Awaited<ReturnType<typeof serve>>;
  let redis: Awaited<ReturnType<typeof startRedis>>;
  let runner: Awaited<ReturnType<typeof startRunner>>;

  beforeAll(async () => {
    await github.start();
    github.host(repository.folder);
    github.files.set("widgets/.github/reprobot.yml", "repro:\n  runtimes: [7, 8]\n");
    if (remote) redis = await startRedis();
    [bot, runner] = await Promise.all([
      serve(github, homes.bot, { ...env, ...redis?.env }),
      remote ? startRunner(redis, homes.runner, { REPROBOT_TIME_LIMIT: "600" }) : undefined,
    ]);
  });
  afterEach(() => expect(github.violations).toEqual([]));
  afterAll(async () => {
    expect(await Promise.all([bot.stop(), runner?.stop() ?? 0])).toEqual([0, 0]);
    await redis?.stop();
    github.stop();
  });

  async function answerTo(event) {
    expect(await github.deliver(event)).toBe(200);
    await bot.idle();
    return github.botComments(event.number).at(-1).body;
  }
  const command = (said, number = github.openIssue("A question", "").number) =>
    github.comment(number, "maintainer", said);

  /** Gives a command whose program waits until it is killed. */
  async function held() {
    const marker = `held${randomInt(1e9)}`;
    const event = command(
      `/reprobot repro --runtimes 8\n${csharp(`File.WriteAllText("/proc/self/comm", "${marker}"); Thread.Sleep(-1);`)}`,
    );
    await github.deliver(event);
    await eventually(() => expect(processesNamed(marker)).toHaveLength(1));
    return { number: event.number, running: () => processesNamed(marker) };
  }

  test("a new issue is triaged, and the canary passes", async () => {
    expect(await answerTo(github.openIssue("Sum throws", bugForm(SUM_OVERFLOW)))).toMatch(
      /Regression in \.NET 8.*KEEP/s,
    );
    expect(await (await fetch(`${bot.url}/healthz`)).json()).toMatchObject({
      ok: true,
      runners: 1,
      canary: { ok: true },
    });
  });

  test("bad input is the commenter's error, not a fault", async () => {
    expect(await answerTo(command(`/reprobot repro --runtimes nine\n${csharp("GC.Collect();")}`))).toContain(
      "is not a .NET version",
    );
  });

  test("a job's files can be downloaded from the bot", async () => {
    const comment = await answerTo(command(`/reprobot log --preset gc --runtime 8\n${csharp("GC.Collect();")}`));
    const [address] = /\/files\/\w+\/[\w.-]+\.nettrace/.exec(comment);
    expect(await (await fetch(bot.url + address)).text()).toMatch(/^Nettrace/);
  });

  test("a pull request's commits are there, and so are those of a later push", async () => {
    const member = (name) => ({ [library.ref]: wordsReference(`        public static void ${name}() { }\n`) });
    repository.branch("more", member("First"));
    const opened = github.openPullRequestFrom("more");
    expect(await answerTo(opened)).toContain("Words.First()");
    repository.branch("later", member("Second"), "more");
    repository.git("branch", "--force", "more", "later");
    expect(await answerTo(github.pushed(opened.number))).toContain("Words.Second()");
  });

  test("cancel ends the program", async () => {
    const { number, running } = await held();
    expect(await answerTo(command("/reprobot cancel", number))).toContain("Cancelled 1 command");
    await eventually(() => expect(running()).toEqual([]));
  });

  test("work that was under way when everything around it died is done once more, and answered once", async () => {
    const { number, running } = await held();
    async function startsAgainAfter(disaster) {
      const [before] = running();
      await disaster();
      await eventually(() => expect(running().map((pid) => pid === before)).toEqual([false]));
    }
    if (remote) {
      await startsAgainAfter(async () => {
        await runner.stop("SIGKILL");
        await redis.stop();
        redis = await startRedis(redis.port);
        runner = await startRunner(redis, homes.runner, env);
      });
      await startsAgainAfter(async () => {
        expect(await runner.stop()).toBe(0);
        runner = await startRunner(redis, homes.runner, env);
      });
      expect([existsSync(`${homes.runner}/reprobot.db`), bot.log().includes(redis.password)]).toEqual([false, false]);
    }
    await startsAgainAfter(async () => {
      await bot.stop(remote ? "SIGTERM" : "SIGKILL");
      bot = await serve(github, homes.bot, { ...env, ...redis?.env });
    });
    await eventually(() => {
      for (const pid of running()) process.kill(Number(pid), "SIGKILL");
      expect(github.botComments(number)).toHaveLength(1);
    });
  });

  test("an uninstall takes the repository's clones, wherever they are", async () => {
    const clones = () => readdirSync(remote ? `${homes.runner}/copies` : `${homes.bot}/mirrors`);
    expect(clones()).toHaveLength(1);
    await github.deliver(github.install("deleted"));
    await eventually(() => expect(clones()).toEqual([]));
  });
});

test("a runner refuses to hold the app's key", async () => {
  const env = { REDIS_URL: "redis://127.0.0.1:1", PRIVATE_KEY: "key" };
  expect(await cli(["runner"], { env })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("must hold no key"),
  });
});
