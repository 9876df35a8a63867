// `/reprobot perf` on a pull request, from the webhook to the comment.
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { freshHome } from "../../helpers/folders.js";
import { gitRepository, ordinaryLibrary, wordsSource } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { csharp } from "../../helpers/reports.js";
import { serve } from "../../helpers/server.js";

const BENCHMARK = csharp("public class Buffers { [Benchmark] public byte[] Make() => Words.Buffer(); }");
const buffer = (size) => wordsSource(`public static byte[] Buffer() => new byte[${size}];`);

const github = new GitHub();
const library = ordinaryLibrary();
const repository = gitRepository({ ...library.files, [library.source]: buffer(1000) });
let bot: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  await github.start();
  github.host(repository.folder);
  bot = await serve(github, freshHome(), { REPROBOT_PERFORMANCE_REPO: repository.folder });
});
afterEach(() => expect(github.violations).toEqual([]));
afterAll(async () => {
  await bot.stop();
  github.stop();
});

async function answerTo(branch, command) {
  const { number } = github.openPullRequestFrom(branch);
  expect(await github.deliver(github.comment(number, "maintainer", command))).toBe(200);
  await bot.idle();
  const comments = github.botComments(number);
  expect(comments).toHaveLength(1);
  return comments[0].body;
}

test("a benchmark under the command compares the head with where it left the base, and shows why", async () => {
  const head = repository.branch("bigger", { [library.source]: buffer(80_000) });
  repository.commit({ [library.source]: buffer(5000) });
  // The bytes alone make it a regression, whatever the times are.
  const comment = await answerTo("bigger", `/reprobot perf --minutes 0.01\n${BENCHMARK}`);
  expect(comment).toContain("**Regression confirmed");
  expect(comment).toMatch(
    new RegExp(`Case \\| base .*${repository.first.slice(0, 7)}.* \\| head .*${head.slice(0, 7)}`),
  );
  expect(comment).toContain("1024 B → 78.1 KB");
  expect(comment).toMatch(/`Words\.Buffer\(\)` differs.*-ldc\.i4 1000\n\+ldc\.i4 80000/s);
});

test("a pull request of documents is not applicable", async () => {
  repository.branch("words", { "README.md": "Faster than ever." });
  expect(await answerTo("words", `/reprobot perf\n${BENCHMARK}`)).toContain("**Not applicable.** Only documentation");
});

test("a comment cannot name a folder of the machine", async () => {
  const comment = await answerTo("bigger", `/reprobot perf --core-run ${repository.folder}\n${BENCHMARK}`);
  expect(comment).toMatch(/--core-run/);
  expect(comment).not.toMatch(/libcoreclr/);
});
