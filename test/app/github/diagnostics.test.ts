// Each diagnostic command on a pull request, from the webhook to the comment.
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { freshHome } from "../../helpers/folders.js";
import { gitRepository, ordinaryLibrary, wordsSource, wordsTests } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { csharp } from "../../helpers/reports.js";
import { serve } from "../../helpers/server.js";

const PUBLIC_URL = "https://reprobot.example.test";
const github = new GitHub();
const library = ordinaryLibrary();
const repository = gitRepository(library.files);
repository.branch("dates", {
  [library.source]: wordsSource(
    "    public static bool IsDate(string text) { try { System.DateTime.Parse(text); return true; } catch (System.FormatException) { return false; } }",
  ),
  [library.tests]: wordsTests('    [Fact] public void Dates() => Assert.False(Words.IsDate("soon"));'),
});
let bot: Awaited<ReturnType<typeof serve>>;
let pull: number;

beforeAll(async () => {
  await github.start();
  github.host(repository.folder);
  bot = await serve(github, freshHome(), { REPROBOT_PUBLIC_URL: PUBLIC_URL });
  pull = github.openPullRequestFrom("dates").number;
});
afterEach(() => expect(github.violations).toEqual([]));
afterAll(async () => {
  await bot.stop();
  github.stop();
});

async function answerTo(command) {
  const before = github.botComments(pull).length;
  expect(await github.deliver(github.comment(pull, "maintainer", command))).toBe(200);
  await bot.idle();
  expect(github.botComments(pull)).toHaveLength(before + 1);
  return github.botComments(pull).at(-1).body;
}

test("log runs the head's tests, and its files can be downloaded", async () => {
  const comment = await answerTo("/reprobot log --preset exceptions --filter Dates");
  expect(comment).toMatch(/`System\.FormatException` \| 1 \| 1 \| `[\w.]*Words\.IsDate`.*1 test passed/s);
  const [address] = /\/files\/\w+\/[\w.-]+/.exec(comment.slice(comment.indexOf(PUBLIC_URL)));
  const reply = await fetch(new URL(address, github.webhookUrl));
  expect([reply.status, reply.headers.get("content-type")]).toEqual([200, "application/octet-stream"]);
  expect((await reply.arrayBuffer()).byteLength).toBeGreaterThan(0);
  expect((await fetch(new URL(address.replace(/\w{4}\/(?!.*\/)/, "0000/"), github.webhookUrl))).status).toBe(404);
});

test("disasm lists a method of the head's library", async () => {
  expect(await answerTo("/reprobot disasm --method Words:Count --filter Counts")).toMatch(/Words:Count.*\bret\b/s);
});

test("dump takes the block under the command", async () => {
  const comment = await answerTo(`/reprobot dump --runtime 8\n${csharp('throw new TimeoutException("late");')}`);
  expect(comment).toMatch(/TimeoutException.*late/);
});

test("a misspelt preset and a path for a runtime are refused", async () => {
  const code = csharp("GC.Collect();");
  expect(await answerTo(`/reprobot log --preset gcc\n${code}`)).toContain("Did you mean `gc`?");
  expect(await answerTo(`/reprobot log --runtime ${repository.folder}\n${code}`)).toContain("is not a .NET version");
});
