import { readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { bundled } from "../../../src/platform/support/paths.js";
import { cli } from "../../helpers/cli.js";
import { freshHome } from "../../helpers/folders.js";
import { GitHub } from "../../helpers/github.js";
import { bugForm, csharp, output, SUM_OVERFLOW } from "../../helpers/reports.js";
import { eventually, serve } from "../../helpers/server.js";

const CONFIG = "widgets/.github/reprobot.yml";
const TWO_RUNTIMES = "repro:\n  runtimes: [7, 8]\n";
const CREATE = "POST /repos/{owner}/{repo}/issues/{issue_number}/comments";
const UPDATE = "PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}";
const prints = (value) =>
  bugForm({ code: `Console.WriteLine("${value}");`, expected: "`right`", actual: `\`${value}\`` });
const sleeps = (seconds) =>
  bugForm({ code: `Thread.Sleep(${seconds}_000);\nConsole.WriteLine("late");`, actual: "`late`" });

let github: GitHub;
let bot: Awaited<ReturnType<typeof serve>>;

async function send(event) {
  expect(await github.deliver(event)).toBe(200);
  await bot.idle();
  return event;
}

/** The jobs that issues and commands made, newest first. */
function work() {
  return bot.jobs().filter(({ kind }) => kind !== "sync" && kind !== "embed");
}

function bodies(number) {
  return github.botComments(number).map(({ body }) => body);
}

/** An issue that the bot has not been told of. */
function quietIssue(body = prints("wrong"), extra = {}) {
  return github.openIssue("A report", body, extra).number;
}

afterEach(() => expect(github.violations).toEqual([]));

describe("a running bot", () => {
  beforeAll(async () => {
    github = await new GitHub().start();
    bot = await serve(github, freshHome());
  });
  beforeEach(() => {
    github.files.clear();
    github.files.set(CONFIG, TWO_RUNTIMES);
  });
  afterAll(async () => {
    await bot.stop();
    github.stop();
  });

  test("cancel stops a running command, for those who could have given it", async () => {
    const number = quietIssue(sleeps(9));
    await github.deliver(github.comment(number, "maintainer", "/reprobot repro --repeat 20"));
    await eventually(() => expect(work()[0]).toMatchObject({ kind: "command-work", state: "running" }));
    await github.deliver(github.comment(number, "stranger", "/reprobot cancel"));
    await eventually(() => expect(bodies(number)).toEqual([expect.stringContaining("needs the triage role")]));
    await send(github.comment(number, "triager", "/reprobot cancel"));
    await send(github.comment(number, "triager", "/reprobot cancel"));
    expect(bodies(number).slice(1)).toEqual([
      expect.stringContaining("Cancelled 1 command."),
      expect.stringContaining("No command is running here."),
    ]);
    expect(work().find(({ kind }) => kind === "command-work")).toMatchObject({ state: "failed", note: "Cancelled" });
  });

  test("answers a new bug report with one comment, which holds what the CLI prints", async () => {
    github.files.clear();
    const example = bundled("examples/sum-overflow.md");
    const [title, ...body] = readFileSync(example, "utf8").split("\n");
    const event = await send(github.openIssue(title.slice(2), body.join("\r\n")));
    const [comment, ...others] = bodies(event.number);
    expect(others).toEqual([]);
    expect(comment).toMatch(
      /^<!-- reprobot:auto -->\n\*\*Reproduced\. Regression in \.NET 8:\*\* last good 7\.0\.\d+, first bad 8\.0\.0\./,
    );
    expect(comment).toMatch(/\| 3\.1\.\d+ to 7\.0\.\d+ \| prints `0` \|/);
    const printed = (await cli(["repro", example, "--markdown"])).stdout.trim().split("\n\n");
    expect(comment.replace(/^.*\n/, "").split("\n\n")).toEqual(expect.arrayContaining(printed));
  });

  test("has the job on disk when it answers, and makes no second one for a redelivery", async () => {
    const event = github.openIssue("A report", prints("wrong"));
    const jobsOfEvent = () => bot.jobs().filter(({ key }) => key.includes(event.id));
    await github.deliver(event);
    expect(jobsOfEvent()).toHaveLength(1);
    await send(event);
    await send(event);
    expect(jobsOfEvent()).toMatchObject([{ attempts: 1, state: "done" }]);
    expect(bodies(event.number)).toHaveLength(1);
  });

  test("refuses a webhook with the wrong signature", async () => {
    const before = work().length;
    expect(await github.deliver(github.openIssue("A report", prints("wrong")), "another secret")).toBe(400);
    expect(work()).toHaveLength(before);
  });

  test("updates its comment in place, and only when the text changes", async () => {
    const { number } = await send(github.openIssue("A report", prints("first")));
    await send(github.editIssue(number, prints("second")));
    expect(bodies(number)).toEqual([expect.stringContaining("`second`")]);
    const updates = github.requests.filter((route) => route === UPDATE).length;
    await send(github.editIssue(number, `${prints("second")}\n\nThanks!`));
    expect(github.requests.filter((route) => route === UPDATE)).toHaveLength(updates);
    await send(github.editIssue(number, "Never mind."));
    expect(bodies(number)).toEqual([expect.not.stringContaining("`second`")]);
  });

  test("does not put an older result over a newer one", async () => {
    const opened = github.openIssue("A report", prints("older"));
    await send(github.editIssue(opened.number, prints("newer")));
    await send(opened);
    expect(bodies(opened.number)).toEqual([expect.stringContaining("`newer`")]);
  });

  test("comments again when its comment was deleted", async () => {
    const { number } = await send(github.openIssue("A report", prints("first")));
    github.comments.splice(github.comments.indexOf(github.botComments(number)[0]), 1);
    await send(github.editIssue(number, prints("second")));
    expect(bodies(number)).toEqual([expect.stringContaining("`second`")]);
  });

  test.each([
    ["no body", null],
    ["no code", bugForm({ steps: "Wait a day.", actual: "It restarts." })],
    ["a wish", `It would be nice to write this:\n\n${csharp("var shape = Shapes.Any();")}`],
  ])("says nothing unasked about an issue with %s", async (_, body) => {
    const { number } = await send(github.openIssue("An idea", body));
    expect(bodies(number)).toEqual([]);
  });

  test("does not double a comment that GitHub made before it failed, nor take a forged marker for its own", async () => {
    const event = github.openIssue("A report", prints("wrong"));
    for (let count = 0; count < 120; count++)
      github.comment(event.number, "other[bot]", "<!-- reprobot:auto -->\nForged");
    github.faults.push({ route: CREATE, status: 502, after: true });
    await send(event);
    expect(github.faults).toEqual([]);
    expect(bodies(event.number)).toHaveLength(1);
    expect(github.comments.filter(({ body }) => body.endsWith("Forged"))).toHaveLength(120);
  });

  test("waits out a secondary rate limit without using up an attempt", async () => {
    github.faults.push({ route: CREATE, status: 403, headers: { "retry-after": "1" } });
    const event = await send(github.openIssue("A report", prints("wrong")));
    expect(bodies(event.number)).toHaveLength(1);
    expect(work()[0]).toMatchObject({ state: "done", attempts: 1 });
  });

  test("keeps a flood of hostile output inside its fence and under the size limit", async () => {
    const code =
      "for (int i = 0; i < 50; i++) Console.WriteLine(\"``` @acme/team <!-- reprobot:auto --> </details> \" + new string('x', 9000));";
    const { number } = await send(
      github.openIssue("A report", bugForm({ code: `${code}\n// ${"y".repeat(50_000)}`, actual: "Odd." })),
    );
    const [comment] = bodies(number);
    expect(comment.length).toBeLessThanOrEqual(65_536);
    const outside = comment.replace(/^(`{3,})\w*\n[\s\S]*?\n\1$/gm, "").replace(/(`+).+?\1(?!`)/g, "");
    expect(comment).toContain("@acme/team");
    expect(outside).not.toContain("@acme");
    expect(outside.match(/<!--/g)).toHaveLength(1);
  });

  test("gives each command its own reply, on an issue and on a pull request", async () => {
    for (const extra of [{}, { pull_request: {} }]) {
      const number = quietIssue(bugForm(SUM_OVERFLOW), extra);
      const event = await send(
        github.comment(number, "triager", "/reprobot repro --runtimes 6,8.0.0\n@reprobot-test help"),
      );
      await send(event);
      expect(github.reactions).toContainEqual({ commentId: event.commentId, content: "eyes" });
      expect(bodies(number)).toHaveLength(2);
      expect(bodies(number)).toContainEqual(expect.stringMatching(/last good 6\.0\.\d+, first bad 8\.0\.0/));
      expect(bodies(number)).toContainEqual(expect.stringContaining("| `/reprobot repro` |"));
    }
  });

  test("reacts while every sandbox job is busy", async () => {
    for (const seconds of [8, 9]) await github.deliver(github.openIssue("Slow", sleeps(seconds)));
    const event = github.comment(quietIssue(), "maintainer", "/reprobot repro");
    await github.deliver(event);
    await eventually(() => expect(github.reactions.at(-1).commentId).toBe(event.commentId));
    expect(bot.jobs().filter(({ kind, state }) => kind === "issue-event" && state === "running")).toHaveLength(2);
    await bot.idle();
  });

  test("runs the block under a command against the issue's claim", async () => {
    const number = quietIssue(bugForm({ ...SUM_OVERFLOW, code: undefined, steps: "See our ledger." }));
    await send(github.comment(number, "maintainer", `/reprobot repro\n\n${csharp(SUM_OVERFLOW.code)}`));
    expect(bodies(number)).toEqual([expect.stringContaining("Regression in .NET 8")]);
  });

  test("keeps a maintainer's correction for later runs of the issue, until it is taken back", async () => {
    const number = quietIssue(bugForm({ code: "Console.WriteLine(7 / 2);", actual: "Ça ne va pas." }));
    for (const flags of ['--expected 3.5 --actual "prints 3"', "", '--expected "" --actual ""'])
      await send(github.comment(number, "maintainer", `/reprobot repro ${flags}`));
    expect(bodies(number).map((body) => /Reproduced[\s\S]*What should happen: `3.5`/.test(body))).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("finds code in the author's later comment, unless it was edited after the command", async () => {
    const number = quietIssue(bugForm({ ...SUM_OVERFLOW, code: undefined, steps: "To follow." }));
    const later = github.comment(number, "reporter", csharp(SUM_OVERFLOW.code));
    await send(github.comment(number, "maintainer", "/reprobot repro"));
    const command = github.comment(number, "maintainer", "/reprobot repro");
    github.editComment(later.commentId, "reporter", csharp('Console.WriteLine("swapped");'));
    await send(command);
    expect(bodies(number)).toEqual([expect.stringContaining("Reproduced"), expect.stringContaining("Nothing to run")]);
  });

  test("refuses a command below its role, unless the config lowers that", async () => {
    const number = quietIssue();
    const refused = await send(github.comment(number, "visitor", "/reprobot repro"));
    expect(github.reactions.map(({ commentId }) => commentId)).not.toContain(refused.commentId);
    github.files.set(CONFIG, `${TWO_RUNTIMES}skills:\n  issue-triage:\n    role: read\n`);
    await send(github.comment(number, "visitor", "/reprobot repro"));
    expect(bodies(number)).toEqual([
      expect.stringContaining("needs the triage role"),
      expect.stringContaining("Reproduced"),
    ]);
  });

  test.each([
    ["/reprobot repor", "Did you mean `/reprobot repro`?"],
    ["/reprobot repro --runtime 8", "Did you mean `--runtimes`?"],
    ["/reprobot repro --runtimes /etc", "is not a .NET version"],
    ["/reprobot repro --repeat many", "takes a number"],
  ])("explains what is wrong with %s", async (command, hint) => {
    const number = quietIssue();
    await send(github.comment(number, "maintainer", command));
    expect(bodies(number)).toEqual([expect.stringContaining(hint)]);
  });

  test("ignores commands in code, in quotes, from bots and for other apps", async () => {
    const number = quietIssue();
    const before = work().length;
    await send(
      github.comment(number, "maintainer", `${output("/reprobot repro")}\n> /reprobot repro\n\n@another-app repro`),
    );
    await send(github.comment(number, "helper[bot]", "/reprobot repro"));
    expect(work()).toHaveLength(before);
  });

  test("runs only the commands that an edit adds, with the editor's role", async () => {
    const number = quietIssue();
    const { commentId } = await send(github.comment(number, "maintainer", "/reprobot help"));
    await send(github.editComment(commentId, "visitor", "/reprobot help\n/reprobot repro"));
    expect(bodies(number)).toEqual([
      expect.stringContaining("What it does"),
      expect.stringContaining("needs the triage role"),
    ]);
  });

  test("writes nothing in a dry run, and logs what it would have said", async () => {
    github.files.set(CONFIG, `dryRun: true\n${TWO_RUNTIMES}`);
    const writes = () =>
      github.requests.filter((route) => !route.startsWith("GET") && !route.includes("access_tokens")).length;
    const before = writes();
    const { number } = await send(github.openIssue("A report", prints("rehearsal")));
    await send(github.comment(number, "maintainer", "/reprobot help"));
    expect(writes()).toBe(before);
    await eventually(() => expect(bot.log()).toContain("prints `rehearsal`"));
  });

  test("runs nothing under a faulty config, and tells whoever gives a command", async () => {
    github.files.set(CONFIG, "repro:\n  runtime: [8]\nskills:\n  issue-triage:\n    role: boss\n");
    const { number } = await send(github.openIssue("A report", prints("wrong")));
    expect(work()[0]).toMatchObject({ state: "failed", note: expect.stringContaining("Line 2") });
    await send(github.comment(number, "maintainer", "/reprobot repro"));
    expect(bodies(number)).toEqual([
      expect.stringMatching(/Line 5: `skills.issue-triage.role`[\s\S]*Did you mean `runtimes`/),
    ]);
  });

  test("falls back on the organisation's config", async () => {
    github.files.clear();
    github.files.set(".github/.github/reprobot.yml", "skills:\n  issue-triage:\n    automatic: false\n");
    const { number } = await send(github.openIssue("A report", prints("wrong")));
    expect(bodies(number)).toEqual([]);
  });
});

describe("starting and stopping", () => {
  beforeAll(async () => {
    github = await new GitHub().start();
    github.files.set(CONFIG, TWO_RUNTIMES);
  });
  afterAll(() => github.stop());

  test.each(["SIGKILL", "SIGTERM"])("a job that %s interrupts is finished by the next start", async (signal) => {
    const home = freshHome();
    bot = await serve(github, home);
    const event = github.openIssue("Slow", sleeps(3));
    await github.deliver(event);
    await eventually(() => expect(work()).toMatchObject([{ state: "running" }]));
    expect(await bot.stop(signal)).toBe(signal === "SIGTERM" ? 0 : null);
    expect(bodies(event.number)).toEqual([]);
    bot = await serve(github, home);
    await bot.idle();
    await bot.stop();
    expect(bodies(event.number)).toEqual([expect.stringContaining("Reproduced")]);
  });

  test("it refuses to start without a webhook secret", async () => {
    const { code, stderr } = await cli(["serve"], { env: { ...github.env, WEBHOOK_SECRET: "" } });
    expect([code, stderr]).toEqual([2, expect.stringContaining("WEBHOOK_SECRET")]);
  });
});
