import { randomInt } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { freshHome } from "../../helpers/folders.js";
import { gitRepository, wordsSource } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { bugForm } from "../../helpers/reports.js";
import { eventually, serve } from "../../helpers/server.js";

// The middle commit's build waits in this command until a test ends it, so nothing depends on timing.
const HOLD = ["sleep", `1000.${randomInt(1e9)}`];
const COMPILE = `if test -e held; then ${HOLD.join(" ")} || true; fi
mkdir -p out
dotnet $DOTNET_ROOT/sdk/*/Roslyn/bincore/csc.dll -nologo -t:library -out:out/Acme.Text.dll src/Words.cs \\
  -r:$(ls $DOTNET_ROOT/packs/Microsoft.NETCore.App.Ref/*/ref/*/System.Runtime.dll | tail -n 1)
`;
const CONFIG = "bisect:\n  build: sh compile.sh\n  output: out\n";

const repository = gitRepository({ "compile.sh": COMPILE, "src/Words.cs": wordsSource() });
const parent = repository.commit({ held: "" });
const miscounting = wordsSource().replace("Length", "Length + 1");
const culprit = repository.commit({ held: null, "src/Words.cs": miscounting }, "Count more (#7)");
repository.git("tag", "v1.0.0", repository.first);
repository.git("tag", "v2.0.0", culprit);

const github = new GitHub();
const home = freshHome();
let bot: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  await github.start();
  github.host(repository.folder);
  github.files.set("widgets/.github/reprobot.yml", CONFIG);
  bot = await serve(github, home);
});
afterEach(() => expect(github.violations).toEqual([]));
afterAll(async () => {
  await bot.stop();
  github.stop();
});

function held() {
  return readdirSync("/proc").filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, "utf8") === `${HOLD.join("\0")}\0`;
    } catch {
      return false;
    }
  });
}

async function commandUntilHeld(text) {
  const code = `Console.WriteLine(Words.Count("${text}"));`;
  const body = bugForm({ code, expected: "`2`", actual: "`3`", regression: "It works in 1.0.0, and not in 2.0.0." });
  const { number } = github.openIssue("One word too many", body);
  const bodies = () => github.botComments(number).map((comment) => comment.body);
  await github.deliver(github.comment(number, "maintainer", "/reprobot bisect"));
  await eventually(() => expect(bodies()).toEqual([expect.stringContaining("**Working.**")]));
  await eventually(() => expect(held()).toHaveLength(1));
  return { number, bodies };
}

test("cancel ends a bisect in the middle of a build, and its comment says so", async () => {
  const { number, bodies } = await commandUntilHeld("a b");
  expect(bodies()).toEqual([expect.stringContaining("Checking both ends of 2 commits")]);
  await github.deliver(github.comment(number, "maintainer", "/reprobot cancel"));
  await bot.idle();
  expect(bodies()).toEqual([
    expect.stringContaining("Cancelled by `maintainer`."),
    expect.stringContaining("Cancelled 1 command."),
  ]);
  await eventually(() => expect(held()).toEqual([]));
});

test("a bisect goes on after the bot was killed, and answers in the comment that showed its progress", async () => {
  const { bodies } = await commandUntilHeld("c d");
  await bot.stop("SIGKILL");
  await eventually(() => expect(held()).toEqual([]));
  bot = await serve(github, home);
  await eventually(() => expect(bodies()).toEqual([expect.stringContaining("Resuming after 1 step")]));
  await eventually(() => expect(held()).toHaveLength(1));
  process.kill(Number(held()[0]));
  await bot.idle();
  expect(bodies()).toEqual([expect.stringContaining(`**Broken by ${culprit.slice(0, 10)} (#7):** \`Count more\``)]);
  expect(bodies()[0]).toContain(`and at ${parent.slice(0, 10)} it prints \`2\`.`);
  expect(bodies()[0]).toContain("1 build, and 2 from the cache.");
});
