// Compares HEAD with an earlier commit. Each gets a copy of its files and an empty home. Keep the machine idle.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { machineSeconds, timed } from "./timing.js";

const USAGE = `Usage: bench/against COMMIT --demo | --corpus ISSUES.jsonl [--out FOLDER]
  --demo    seconds from \`npm run demo\` to its verdict
  --corpus  CPU seconds of bench/corpus --snippets. --out keeps both recordings`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { demo: { type: "boolean" }, corpus: { type: "string" }, out: { type: "string" } },
});
if (positionals.length !== 1 || !values.demo === !values.corpus) {
  console.error(USAGE);
  process.exit(2);
}
const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(path.join(tmpdir(), "reprobot-against-"));

function copyOf(commit, name) {
  const cwd = path.join(scratch, name);
  mkdirSync(cwd);
  execFileSync("sh", ["-c", 'git archive "$0" | tar -x -C "$1"', commit, cwd], { cwd: root });
  // With its own HOME, the second does not find npm's and NuGet's caches filled by the first.
  const HOME = `${cwd}-home`;
  mkdirSync(HOME);
  return { cwd, env: { ...process.env, HOME, REPROBOT_HOME: `${HOME}/reprobot` } };
}

async function demo(place) {
  const startedAt = performance.now();
  const child = spawn("npm", ["run", "demo"], { ...place, stdio: ["ignore", "pipe", "ignore"] });
  let seconds;
  createInterface({ input: child.stdout }).on("line", (line) => {
    // The example that every commit's demo runs.
    if (line.includes("Regression in .NET 8")) seconds ??= (performance.now() - startedAt) / 1000;
  });
  const [code] = await once(child, "close");
  if (code !== 0 || !seconds) throw new Error(`The demo gave no verdict, or failed with exit code ${code}.`);
  return seconds;
}

/** No demo can start before the package is installed and built. */
async function installSeconds(place) {
  const install = "npm ci --ignore-scripts --no-audit --no-fund && npm run build";
  return (await timed(() => execFileSync("sh", ["-c", install], { ...place, stdio: "ignore" }))) / 1000;
}

function corpus(place, name) {
  symlinkSync(path.join(root, "node_modules"), path.join(place.cwd, "node_modules"));
  execFileSync("sh", ["-c", "npm run build && node bin/reprobot.js setup"], { ...place, stdio: "ignore" });
  const out = path.resolve(values.out ?? scratch, `${name}.jsonl`);
  // A commit from before publishing was added runs snippets only, and does not know the flag.
  const { stderr: usage } = spawnSync("bench/corpus", { ...place, encoding: "utf8" });
  const args = [path.resolve(values.corpus), "--out", out, ...(usage.includes("--snippets") ? ["--snippets"] : [])];
  const before = machineSeconds();
  execFileSync("bench/corpus", args, { ...place, stdio: "inherit" });
  return machineSeconds() - before;
}

try {
  const measure = values.demo ? demo : corpus;
  const before = await measure(copyOf(positionals[0], "before"), "before");
  const after = await measure(copyOf("HEAD", "after"), "after");
  console.log(
    `${positionals[0]}: ${before.toFixed(0)} s. HEAD: ${after.toFixed(0)} s, ${(after / before).toFixed(2)} of that.`,
  );
  if (values.demo) {
    const limit = await installSeconds(copyOf("HEAD", "limit"));
    console.log(`Its limit, installing and building: ${limit.toFixed(0)} s, ${(limit / before).toFixed(2)} of that.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
