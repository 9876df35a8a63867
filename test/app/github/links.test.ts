// A repro in a zip or in another repository, from the comment to the answer.
import { zipSync } from "fflate";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { freshHome } from "../../helpers/folders.js";
import { gitRepository } from "../../helpers/git.js";
import { GitHub } from "../../helpers/github.js";
import { bugForm } from "../../helpers/reports.js";
import { serve } from "../../helpers/server.js";

const CONFIG = "widgets/.github/reprobot.yml";
const PROJECT =
  '<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>';
const PROGRAM = 'System.Console.Write(int.Parse("x"));';
const github = new GitHub();
let bot: Awaited<ReturnType<typeof serve>>;
let site: string;

beforeAll(async () => {
  await github.start();
  site = `http://${github.env.GHE_HOST}`;
  github.files.set(CONFIG, "repro:\n  runtimes: [10]\n");
  bot = await serve(github, freshHome());
});
afterEach(() => expect(github.violations).toEqual([]));
afterAll(async () => {
  await bot.stop();
  github.stop();
});

async function send(event) {
  await github.deliver(event);
  await bot.idle();
  return github.botComments(event.number).at(-1)?.body;
}
const open = (link) =>
  github.openIssue("Parse throws", bugForm({ steps: `Run [the repro](${link}).`, actual: "A `FormatException`." }));
const repro = (link) => send(github.comment(open(link).number, "triager", "/reprobot repro"));

test("a zip is offered unasked, and runs on the command", async () => {
  const entries = {
    "My App\\App.csproj": PROJECT,
    "My App\\Program.cs": PROGRAM,
    "My App\\obj\\Stale.cs": "nonsense",
    "__MACOSX/._Program.cs": "",
  };
  github.attachments.set("/user-attachments/files/1/app.zip", "/storage/1");
  github.attachments.set(
    "/storage/1",
    zipSync(Object.fromEntries(Object.entries(entries).map(([name, text]) => [name, Buffer.from(text)]))),
  );
  const opened = open(`${site}/user-attachments/files/1/app.zip`);
  const offer = await send(opened);
  expect(offer).toContain("A maintainer can run it with `/reprobot repro`");
  expect(offer.match(/attachment|archive/g)).toHaveLength(1);
  expect(await send(github.comment(opened.number, "triager", "/reprobot repro"))).toMatch(
    /Reproduced.*`My App\/App.csproj`, from `app.zip`/s,
  );
});

test("a redirect away from GitHub is not followed", async () => {
  github.attachments.set("/user-attachments/files/2/app.zip", site.replace("127.0.0.1", "localhost"));
  expect(await repro(`${site}/user-attachments/files/2/app.zip`)).toContain("leads away from GitHub");
});

test("a folder of a linked branch is pinned to its commit, and only a public repository is opened", async () => {
  const other = gitRepository({ "README.md": "" });
  const commit = other.branch("bugs/parse", { "app/App.csproj": PROJECT, "app/Program.cs": PROGRAM });
  github.host(other.folder, "someone/repro");
  const link = `${site}/someone/repro/tree/bugs/parse/app`;
  expect(await repro(link)).toContain("is not a public repository");
  github.public.add("someone/repro");
  github.files.set(CONFIG, "repro:\n  runtimes: [10]\n  links: true\n");
  expect(await send(open(link))).toMatch(new RegExp(`Reproduced.*someone/repro/app\` at ${commit.slice(0, 7)}`, "s"));
});
