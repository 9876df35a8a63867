// Bisects generated libraries of 200 commits, each with one 2x slowdown, commits that do not build and a decoy.
import { execFile, execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import path from "node:path";
import { parseArgs, promisify } from "node:util";
import { bundled, defaultHome } from "../../dist/platform/support/paths.js";

const COMMITS = 200;
const SOURCE = "src/Acme.Search";

const REPORT = `# Scoring a document got slower

\`\`\`csharp
public class Scoring
{
    readonly string text = string.Join(' ', Enumerable.Range(0, 200).Select(number => $"word{number}"));

    [Benchmark]
    public uint Score() => Ranker.Score(text);
}
\`\`\`
`;

function filesOf({ passes, salt, guarded, broken, helpers, notes, cases }) {
  return {
    "README.md": `# Acme.Search\n\n${notes} notes.\n`,
    "test/Acme.Search.Tests/Acme.Search.Tests.csproj": '<Project Sdk="Microsoft.NET.Sdk" />\n',
    "test/Acme.Search.Tests/Cases.cs": `static class Cases { public const int Count = ${cases}; }\n`,
    [`${SOURCE}/Acme.Search.csproj`]: `<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
</Project>
`,
    [`${SOURCE}/Ranker.cs`]: `namespace Acme.Search;

public static class Ranker
{
    public static uint Score(string text)
    {${guarded ? '\n        lock (typeof(Ranker))\n            if (text is null) throw new System.ArgumentNullException("text");' : ""}
        return Hasher.Of(text) ^ ${salt};
    }
}
`,
    [`${SOURCE}/Hasher.cs`]: `namespace Acme.Search;

static class Hasher
{
    public static uint Of(string text)
    {
        uint hash = 2166136261;
        for (int pass = 0; pass < ${passes}; pass++)
            foreach (char letter in text)
                hash = (hash ^ letter) * 16777619;
        return hash;
    }
}
`,
    [`${SOURCE}/Formats.cs`]: `namespace Acme.Search;

public static class Formats
{
${Array.from({ length: helpers }, (_, at) => `    public static string Pad${at}(string text) => text.PadLeft(${at});\n`).join("")}${broken ? "    public static int Width => Missing.Width;\n" : ""}}
`,
  };
}

/** The culprit and its parent always build, since no search could tell them apart otherwise. */
function historyOf(seed) {
  let state = seed * 2654435761;
  function below(limit) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  }
  const culprit = 10 + below(COMMITS - 20);
  const decoy = culprit + (below(2) === 0 ? -1 : 1) * (2 + below(6));
  // Two of the stretches lie where any search must look: in the middle, and close to the culprit.
  const starts = [COMMITS / 2 - 4, culprit + 2, 5 + below(COMMITS - 15), 5 + below(COMMITS - 15)];
  const isBroken = (at) =>
    starts.some((start) => at >= start && at < start + 7) && ![culprit - 1, culprit].includes(at);
  const library = { passes: 1, salt: 1, guarded: false, helpers: 1, notes: 0, cases: 0 };
  const commits = Array.from({ length: COMMITS + 1 }, (_, at) => {
    const routine = [
      ["Add a format", "helpers"],
      ["Add a format", "helpers"],
      ["Change the salt", "salt"],
      ["Add a test", "cases"],
      ["Add a note", "notes"],
    ][below(5)];
    const special = { [culprit]: ["Tidy up", "passes"], [decoy]: ["Take a lock in Score, which is slower", "guarded"] };
    const [subject, part] = special[at] ?? routine;
    library[part]++;
    return { subject: `${subject} (#${1000 + at})`, files: filesOf({ ...library, broken: isBroken(at) }) };
  });
  return { commits, culprit, broken: commits.filter((_, at) => isBroken(at)).length };
}

function generate(folder, commits) {
  const git = (args, input) => execFileSync("git", ["-C", folder, ...args], { input, encoding: "utf8" });
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const stream = commits.map(({ subject, files }, at) => {
    const contents = Object.entries(files).map(([name, text]) => `M 100644 inline ${name}\n${data(text)}`);
    const committer = `committer Generator <generator@example.invalid> ${1_700_000_000 + at * 3600} +0000`;
    return `commit refs/heads/main\n${committer}\n${data(subject)}${contents.join("")}`;
  });
  mkdirSync(folder);
  git(["init", "--quiet", "--bare", "-b", "main"]);
  git(["fast-import", "--quiet"], stream.join(""));
  return git(["rev-list", "--reverse", "main"]).trim().split("\n");
}

/** It has the installed runtimes and packages, and no build or search of an earlier run. */
function freshHome(folder) {
  mkdirSync(folder);
  for (const part of existsSync(defaultHome()) ? readdirSync(defaultHome()) : [])
    if (part !== "bisect") symlinkSync(path.join(defaultHome(), part), path.join(folder, part));
  return folder;
}

async function trial(seed, folder) {
  const { commits, culprit, broken } = historyOf(seed);
  const ids = generate(`${folder}/repo`, commits);
  writeFileSync(`${folder}/report.md`, REPORT);
  const ends = ["--good", ids[0], "--bad", ids.at(-1)];
  const args = [
    bundled("bin/reprobot.js"),
    "bisect",
    `${folder}/report.md`,
    "--repo",
    `${folder}/repo`,
    ...ends,
    "--json",
  ];
  const startedAt = performance.now();
  const env = { ...process.env, REPROBOT_HOME: freshHome(`${folder}/home`) };
  const evidence = JSON.parse((await promisify(execFile)(process.execPath, args, { env })).stdout);
  const seconds = Math.round((performance.now() - startedAt) / 1000);
  const found = evidence.culprit === ids[culprit];
  const skips = evidence.steps.filter(({ result }) => result === "skip").length;
  console.log(
    `seed ${seed}: ${found ? "found" : `MISSED (${evidence.status}: ${evidence.reason})`} commit ${culprit} in ${seconds} s;`,
    `${evidence.steps.length} commits tried, ${skips} skipped of ${broken} broken, ${evidence.builds.made} builds,`,
    `ratio to its parent ${evidence.confirmation?.ratio?.ratio.toFixed(2)}, load ${loadavg()[0].toFixed(1)}`,
  );
  return found;
}

const { values } = parseArgs({ options: { seeds: { type: "string", default: "1,2,3,4,5" } }, strict: false });
const seeds = values.seeds.split(",").map(Number);
let found = 0;
for (const seed of seeds) {
  const folder = mkdtempSync(path.join(tmpdir(), "reprobot-bisect-"));
  try {
    found += Number(await trial(seed, folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
console.log(`The culprit was found ${found} times of ${seeds.length}, on ${cpus().length} x ${cpus()[0].model}.`);
if (found < seeds.length) process.exitCode = 1;
