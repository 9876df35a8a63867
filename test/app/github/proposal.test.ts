// From a comment to a pushed branch and a posted draft, and the public API of pull requests.
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { cli } from "../../helpers/cli.js";
import { freshHome } from "../../helpers/folders.js";
import {
  bareRepository,
  gitRepository,
  runtimeLibrary,
  wordsReference,
  wordsSource,
  wordsTests,
} from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { PRERELEASE, proposalForm } from "../../helpers/proposals.js";
import { serve } from "../../helpers/server.js";

const CONFIG = "widgets/.github/reprobot.yml";
const QUIET = "skills:\n  issue-triage:\n    enabled: false\n";
const BRANCH = "api-proposal/version-is-prerelease";
const TITLE = "[API Proposal]: Version.IsPrerelease";
const SKETCH = proposalForm({
  api: "namespace System;\npublic class Version { public bool IsPrerelease { get; } }",
  usage: "Console.WriteLine(new Version(0, 9).IsPrerelease);",
});
const PROPOSE = `/reprobot propose\n\`\`\`csharp\n${PRERELEASE}\n\`\`\``;

const github = new GitHub();
const home = freshHome(["host", "runtimes", "packages", "hooks", "feed", "apis"]);
const library = runtimeLibrary();
const repository = gitRepository(library.files);
const fork = bareRepository();
let bot: Awaited<ReturnType<typeof serve>>;

async function send(event) {
  expect(await github.deliver(event)).toBe(200);
  await bot.idle();
  return github.botComments(event.number).at(-1)?.body;
}
const say = (number, body, login = "maintainer") => send(github.comment(number, login, body));
const newest = () => [...github.issues.values()].at(-1);

beforeAll(async () => {
  await github.start();
  github.host(repository.folder);
  github.host(fork.folder, "prototypes/widgets");
  github.labels.add("api-suggestion").add("new-api-needs-documentation");
  github.files.set(CONFIG, QUIET);
  bot = await serve(github, home);
});
afterEach(() => expect(github.violations).toEqual([]));
afterAll(async () => {
  await bot.stop();
  github.stop();
});

test("a comment becomes a draft, a pushed branch, a new issue and a draft pull request", async () => {
  const { number } = github.openIssue(TITLE, SKETCH);
  expect(await say(number, "/reprobot propose --publish issue")).toContain("There is no draft to publish");
  expect(await say(number, PROPOSE)).toMatch(/Draft ready.*partial class Version.*No branch was pushed/s);
  expect(repository.git("branch", "--list", BRANCH)).toBe("");

  github.files.set(CONFIG, `${QUIET}proposal:\n  push: true\n`);
  expect(await say(number, "/reprobot propose --publish pr", "triager")).toContain("takes the write role");
  const draft = await say(number, PROPOSE);
  expect(draft).toContain(`/acme/widgets/commit/${repository.git("rev-parse", BRANCH)}`);
  expect(repository.git("rev-parse", `${BRANCH}^`)).toBe(repository.first);
  expect(repository.git("show", `${BRANCH}:api-proposals/version-is-prerelease/src/Prototype.cs`)).toContain("IsZero");

  // What is published is what was shown, whatever the issue says by now.
  github.editIssue(number, "Something else");
  expect(await say(number, "/reprobot propose --publish issue")).toContain(`published as #${newest().number}`);
  const issue = newest();
  expect(issue).toMatchObject({ title: TITLE, labels: [{ name: "api-suggestion" }] });
  expect(issue.body).toMatch(/Machine-drafted.*by hand today.*IsPrerelease/s);
  await say(number, "/reprobot propose --publish issue");
  expect(newest()).toBe(issue);

  await say(number, "/reprobot propose --publish pr");
  expect(github.pulls.get(newest().number)).toEqual({ head: `acme:${BRANCH}`, base: "main", draft: true });
});

test("a pull request's branch is validated, and goes to the fork as one commit with its reference source", async () => {
  github.files.set(CONFIG, `${QUIET}proposal:\n  fork: prototypes/widgets\n`);
  github.roles["prototypes/maintainer"] = "write";
  repository.branch("first", {
    [library.source]: wordsSource(
      "    /// <summary>The first word.</summary>\n    public static string First(string text) => text.Split(' ')[0];",
    ),
  });
  repository.branch(
    "tested",
    { [library.tests]: wordsTests('    [Fact] public void Firsts() => Assert.Equal("a", Words.First("a b"));') },
    "first",
  );
  const body = proposalForm({ usage: 'Console.WriteLine(Words.First("hello there"));' });
  const { number } = github.openPullRequestFrom("tested", { title: "Words.First", body });
  expect(await say(number, "/reprobot propose")).toMatch(
    /Draft ready.*public static string First\(string text\);.*hello\n.*ApiCompat finds no break.*2 tests pass/s,
  );
  const pushed = "api-proposal/words-first";
  expect(fork.git("rev-parse", `${pushed}^`)).toBe(repository.first);
  expect(fork.git("show", `${pushed}:${library.ref}`)).toContain("string First(string text)");
  expect(fork.git("show", `${pushed}:${library.tests}`)).toContain("Firsts");
});

test("a change to reference source gets the label and its undocumented members, and `api` its breaks", async () => {
  repository.git("checkout", "--detach");
  const tested = repository.commit({ [library.tests]: wordsTests("    public void Call() => Words.Count(null!);") });
  repository.git("checkout", "-B", "main", tested);
  repository.branch("overload", {
    [library.source]: wordsSource("    public static int Count(char[] text) => 0;"),
    [library.ref]: wordsReference("        public static int Count(char[] text) { throw null; }\n"),
  });
  const opened = github.openPullRequestFrom("overload");
  expect(await send(opened)).toMatch(/adds 1 public API.*with no build.*These have none.*Words\.Count\(char\[\]\)/s);
  expect(github.issues.get(opened.number).labels).toMatchObject([{ name: "new-api-needs-documentation" }]);
  expect(await say(opened.number, "/reprobot api")).toMatch(
    /\+ public static int Count\(char\[\] text\).*Words\.Count\(null!\).*ambiguous/s,
  );

  repository.branch("readme", { "README.md": "Words" });
  expect(await send(github.openPullRequestFrom("readme"))).toBeUndefined();
});

test("the CLI publishes with the user's token", async () => {
  const { number } = github.openIssue(TITLE, proposalForm({ api: PRERELEASE }));
  const { GHE_HOST, GHE_PROTOCOL } = github.env;
  const args = ["propose", `http://${GHE_HOST}/acme/widgets/issues/${number}`, "--publish", "pr", "--json"];
  const env = { GHE_HOST, GHE_PROTOCOL, REPROBOT_HOME: home, GITHUB_TOKEN: "installation-token" };
  expect(await cli(args, { env })).toMatchObject({ code: 2, stderr: expect.stringContaining("--fork") });
  const { stderr } = await cli([...args, "--fork", "prototypes/widgets"], { env });
  expect(stderr).toContain(`Published at acme/widgets#${newest().number}`);
  expect(github.pulls.get(newest().number)).toMatchObject({ head: `prototypes:${BRANCH}`, draft: true });
  expect(newest().body).toContain(fork.git("rev-parse", BRANCH));
});
