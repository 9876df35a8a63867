// Runs the bug reports of a JSONL file of GitHub issues, and counts the results.
import { appendFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import pLimit from "p-limit";
import { repro } from "../../dist/features/repro/repro.js";
import { readSettings } from "../../dist/platform/support/settings.js";
import { Toolchain } from "../../dist/platform/toolchain.js";
import { compareRecordings } from "./compare-recordings.js";
import { profileCpu } from "./cpu-profile.js";
import { readIssues } from "./issues.js";
import { watchMemory } from "./memory.js";

const USAGE = `Usage: bench/corpus ISSUES.jsonl [--all | --tagged | --only 1,2] [--snippets] [--runtimes LIST] [--out RESULTS.jsonl]
  By default it runs the issues that use the bug form. --tagged keeps those with a C# fence.
  --snippets never publishes a program with Native AOT, trimmed, as a single file or for WebAssembly.
   or: bench/corpus --compare BEFORE.jsonl AFTER.jsonl`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    all: { type: "boolean" },
    tagged: { type: "boolean" },
    only: { type: "string" },
    snippets: { type: "boolean" },
    runtimes: { type: "string" },
    out: { type: "string" },
    compare: { type: "string" },
  },
});
if (positionals.length !== 1) {
  console.error(USAGE);
  process.exit(2);
}

if (values.compare) process.exit(compareRecordings(values.compare, positionals[0]) > 0 ? 1 : 0);

// Plain patterns, so that the product's own reader does not choose what it is measured on.
const usesBugForm = ({ body }) => /^### Reproduction Steps/m.test(body ?? "");
const isTagged = (issue) => usesBugForm(issue) && /```[ \t]*(cs|c#|csharp)[ \t]*\r?\n/i.test(issue.body);

function isWanted(issue) {
  if (values.only) return values.only.split(",").includes(`${issue.number}`);
  return values.all || (values.tagged ? isTagged(issue) : usesBugForm(issue));
}

const issues = readIssues(positionals[0]).filter(isWanted);

const settings = readSettings();
const toolchain = new Toolchain(settings);
const context = { toolchain, settings, allowedPackages: settings.allowedPackages, progress() {} };
const memory = watchMemory();
const cpu = profileCpu(toolchain);
const startedAt = performance.now();
if (values.out) writeFileSync(values.out, "");

async function measure(issue) {
  const options = { runtimes: values.runtimes?.split(","), mode: values.snippets ? [] : undefined };
  const work = () => repro(issue, options, context);
  const result = await toolchain.doWork(undefined, work).catch((error) => ({
    status: "error",
    reason: `${error.stack}`,
  }));
  if (values.out) appendFileSync(values.out, `${JSON.stringify({ number: issue.number, ...result })}\n`);
  if (result.status === "error") console.error(`#${issue.number}: ${result.reason}`);
  return {
    status: result.status,
    verdict: result.verdict,
    tagged: isTagged(issue),
    // A program with nothing to execute has not run, whatever its build shows.
    executed: result.status === "ran" && !result.buildOnly,
    firstError: result.status === "build-failed" ? result.runs.at(-1)?.diagnostics[0]?.id : undefined,
  };
}

const results = await pLimit(settings.jobs).map(issues, measure);
const peak = memory.stop();
await toolchain.close();

function printCounts(title, keys) {
  const counts = new Map();
  for (const key of keys.filter(Boolean)) counts.set(key, (counts.get(key) ?? 0) + 1);
  console.log(`\n${title}`);
  for (const [key, count] of [...counts].sort((a, b) => b[1] - a[1])) console.log(`${`${count}`.padStart(6)}  ${key}`);
}

console.log(`${results.length} issues in ${Math.round((performance.now() - startedAt) / 1000)} s`);
printCounts(
  "Status",
  results.map(({ status }) => status),
);
printCounts(
  "Verdict",
  results.map(({ verdict }) => verdict),
);
printCounts(
  "First compiler error, on the newest runtime",
  results.map(({ firstError }) => firstError),
);
const tagged = results.filter((result) => result.tagged);
const executed = tagged.filter((result) => result.executed).length;
console.log(
  `\nBug form with a C# fence: ${executed} of ${tagged.length} ran (${((100 * executed) / tagged.length).toFixed(1)}%)`,
);
console.log(
  `Peak resident memory of the service and its compilers: ${Math.round(peak.service / 2 ** 20)} MiB (${toolchain.compiler.starts} compiler starts)`,
);
console.log(`With the reports' own programs: ${Math.round(peak.all / 2 ** 20)} MiB`);
cpu.print();
process.exitCode = results.some(({ status }) => status === "error") ? 1 : 0;
