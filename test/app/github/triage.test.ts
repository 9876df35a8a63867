// A repository's life with the bot: installation, learning, labels, and sweeps.
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { noteSchedule, tick } from "../../../src/app/github/intake/scheduler.js";
import { IssueHistoryCache } from "../../../src/jobs/issue-history-cache.js";
import { openDatabase } from "../../../src/platform/store/database.js";
import { JobStore } from "../../../src/platform/store/jobs.js";
import { RepositoryStore } from "../../../src/platform/store/repositories.js";
import { backlog, OWNERS } from "../../helpers/backlog.js";
import { cli } from "../../helpers/cli.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { GitHub } from "../../helpers/github.js";
import { bugForm, csharp, SUM_OVERFLOW } from "../../helpers/reports.js";
import { eventually, serve } from "../../helpers/server.js";
import { toolchain } from "../../helpers/toolchain.js";

const CONFIG = "widgets/.github/reprobot.yml";
const RUNTIMES = "repro:\n  runtimes: [6, 7]\n";
const OPTED_IN = `${RUNTIMES}triage:\n  areaLabel: true\n  tagSubscribers: true\n`;
const LIST = "GET /repos/{owner}/{repo}/issues";
const KETTLE = ["The kettle goes wobbly", "The kettle goes wobbly whenever the spout is used."];
const repository = { repositoryId: 5, installationId: 9, owner: "acme", repo: "widgets" };

describe("an installed bot", () => {
  const home = freshHome();
  const github = new GitHub();
  let bot: Awaited<ReturnType<typeof serve>>;

  async function send(event) {
    expect(await github.deliver(event)).toBe(200);
    await bot.idle();
    return event;
  }
  const labelsOf = (number) => github.issues.get(number).labels.map(({ name }) => name);
  const digests = () => [...github.issues.values()].filter(({ user }) => user.type === "Bot");
  /** What a freshly started bot would learn from. */
  const stored = () => new IssueHistoryCache(openDatabase(home), toolchain, [], console).knowledge(repository);

  beforeAll(async () => {
    await github.start();
    for (const { number: _, created_at: __, ...issue } of backlog(120))
      github.openIssue(issue.title, issue.body, issue);
    for (const name of ["area-Kettles", "area-Gardens", "area-Bicycles", "area-System.Text.Json"])
      github.labels.add(name);
    github.files.set("widgets/docs/area-owners.md", OWNERS).set(CONFIG, OPTED_IN);
    bot = await serve(github, home);
  });
  afterEach(() => expect(github.violations).toEqual([]));
  afterAll(async () => {
    await bot.stop();
    github.stop();
  });

  test("syncs on installation, pauses near the rate limit, and goes on after a crash from where it was", async () => {
    github.openPullRequest("Not an issue", []);
    Object.assign(github.limit, { remaining: 10, resetAt: Date.now() + 3_600_000 });
    await github.deliver(github.install());
    await eventually(() => expect(bot.jobs()).toMatchObject([{ state: "queued", note: "Waiting for the rate limit" }]));
    await bot.stop("SIGKILL");
    expect((await stored()).history.size).toBe(100);
    // The hour is over.
    github.limit.resetAt = 0;
    openDatabase(home).exec("UPDATE jobs SET run_after = 0").close();
    bot = await serve(github, home);
    await bot.idle();
    const { history, embeddings } = await stored();
    expect([history.size, history.all().every(({ gist }) => embeddings.known(gist))]).toEqual([120, true]);
    // Two pages, and the day's sync that a start makes, which asks only for what changed.
    expect(github.requests.filter((route) => route === LIST).length).toBeLessThanOrEqual(4);
  });

  test("labels a new issue, tags its subscribers once, and learns only from people", async () => {
    const { number } = await send(github.openIssue(...KETTLE));
    expect(labelsOf(number)).toEqual(["area-Kettles"]);
    await send(github.label(number, "reprobot-test[bot]", "area-Kettles"));
    expect((await stored()).history.entry(number).area).toBeUndefined();

    await send(github.label(number, "maintainer", "area-Kettles", "unlabeled"));
    await send(github.editIssue(number, `${KETTLE[1]} Still.`));
    expect(labelsOf(number)).toEqual([]);
    await send(github.label(number, "maintainer", "area-Gardens"));
    await send(github.editIssue(number, `${KETTLE[1]} Again.`));
    expect([labelsOf(number), (await stored()).history.entry(number).area]).toEqual([["area-Gardens"], "area-Gardens"]);
    const [{ body }, ...others] = github.botComments(number);
    expect([others, body.match(/@[\w/-]+/g)]).toEqual([[], ["@acme/kettles", "@owner-one"]]);
  });

  test("never labels over a person, with a label that is gone, or without being asked to", async () => {
    const taken = github.openIssue(...KETTLE);
    github.label(taken.number, "maintainer", "area-Gardens");
    await send(taken);
    github.labels.delete("area-Kettles");
    const retired = await send(github.openIssue(...KETTLE));
    expect(github.labels.has("area-Kettles")).toBe(false);
    github.labels.add("area-Kettles");
    github.files.set(CONFIG, RUNTIMES);
    const unasked = await send(github.openIssue(...KETTLE));
    github.files.set(CONFIG, OPTED_IN);
    expect([taken, retired, unasked].map(({ number }) => labelsOf(number))).toEqual([["area-Gardens"], [], []]);
    expect(
      github
        .botComments(unasked.number)
        .map(({ body }) => body)
        .join(),
    ).not.toContain("@");
  });

  test("labels a pull request by its paths, with an area that no issue has had", async () => {
    const { number } = await send(
      github.openPullRequest("Tidy up", [
        "src/libraries/System.Text.Json/src/Reader.cs",
        "src/libraries/System.Text.Json/tests/A.cs",
      ]),
    );
    expect(labelsOf(number)).toEqual(["area-System.Text.Json"]);
  });

  test("sweeps into one digest issue, steps aside for a command, and comments on and closes nothing", async () => {
    github.files.set(CONFIG, `${RUNTIMES}skills:\n  issue-triage:\n    automatic: false\n`);
    const fixed = await send(
      github.openIssue(
        "Complex is wrong",
        bugForm({ code: "Console.Write(new Complex(1, 2));", expected: "`<1; 2>`", actual: "`(1, 2)`" }),
      ),
    );
    const broken = await send(github.openIssue("Sum throws", bugForm(SUM_OVERFLOW)));
    const slow = github.openIssue("Slow", bugForm({ code: "Console.Write(1);" }));
    const sweep = async () =>
      expect((await cli(["sweep", "acme/widgets"], { env: { REPROBOT_HOME: home } })).code).toBe(0);

    const waits = `/reprobot repro --runtimes 8 --repeat 100\n${csharp("Thread.Sleep(6000);")}`;
    await github.deliver(github.comment(slow.number, "maintainer", waits));
    await eventually(() => expect(bot.jobs()[0]).toMatchObject({ kind: "command-work", state: "running" }));
    await sweep();
    await eventually(() => expect(bot.jobs()[0]).toMatchObject({ kind: "sweep", note: "Waiting for people's jobs" }));
    await github.deliver(github.comment(slow.number, "maintainer", "/reprobot cancel"));
    await bot.idle();
    expect(digests().map(({ body }) => body)).toEqual([
      expect.stringMatching(`1 fixed by now, 0 newly broken[^]*\\| #${fixed.number} \\|`),
    ]);

    github.files.set(CONFIG, "repro:\n  runtimes: [6, 7, 8.0.0]\n");
    await sweep();
    await bot.idle();
    expect(digests().map(({ body }) => body)).toEqual([
      expect.stringContaining(`| #${broken.number} | \`Sum throws\` | 8.0.0 |`),
    ]);
    expect([fixed, broken].map(({ number }) => [github.botComments(number), github.issues.get(number).state])).toEqual(
      Array(2).fill([[], "open"]),
    );
  });

  test("sweeps once for all the scheduled times that it was down for", async () => {
    const sweeps = () => bot.jobs().filter(({ kind }) => kind === "sweep").length;
    const before = sweeps();
    github.files.set(CONFIG, `${RUNTIMES}sweep:\n  schedule: ["0 3 1 1 *"]\n`);
    await send(github.openIssue("Hello", "Nothing."));
    await bot.stop();
    new RepositoryStore(openDatabase(home)).update(5, { scheduledUpTo: Date.now() - 3 * 366 * 86_400_000 });
    for (const _ of [1, 2]) {
      bot = await serve(github, home);
      await eventually(() => expect(sweeps()).toBe(before + 1));
      await bot.idle();
      await bot.stop();
    }
    bot = await serve(github, home);
    expect(sweeps()).toBe(before + 1);
  });

  test("forgets a repository when it is uninstalled", async () => {
    await send(github.install("deleted"));
    expect([(await stored()).history.size, bot.jobs()]).toEqual([0, []]);
  });
});

test("a crash between queueing a sweep and noting it does not queue it twice", () => {
  const database = openDatabase(folderWith());
  const [repositories, jobs] = [new RepositoryStore(database), new JobStore(database)];
  repositories.save(repository);
  noteSchedule(repositories, 5, ["0 * * * *"]);
  const { scheduledUpTo } = repositories.state(5);
  const sweeps = () => jobs.recent(9).filter(({ kind }) => kind === "sweep").length;
  tick(repositories, jobs, scheduledUpTo);
  expect(sweeps()).toBe(0);
  for (const hours of [5, 6]) {
    tick(repositories, jobs, scheduledUpTo + hours * 3_600_000);
    repositories.update(5, { scheduledUpTo });
  }
  expect(sweeps()).toBe(1);
});
