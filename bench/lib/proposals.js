// Runs the API proposals of a JSONL file of GitHub issues, and counts those that yield a surface.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { out: { type: "string" } } });
if (positionals.length !== 1) {
  console.error("Usage: bench/proposals ISSUES.jsonl [--out RESULTS.jsonl]");
  process.exit(2);
}

// Plain patterns, so that the product's own reader does not choose what it is measured on.
const FORMS = { current: /^#+\s*API Proposal/im, older: /^#+\s*Proposed API/im };
const hasCode = (body) => /```[ \t]*(cs|c#|csharp|diff)(?!\w)/i.test(body);
const formOf = (body) => Object.keys(FORMS).find((name) => FORMS[name].test(body));

const issues = readFileSync(positionals[0], "utf8")
  .split("\n")
  .filter((line) => line.trim() !== "")
  .map((line) => JSON.parse(line))
  .filter(({ body }) => formOf(body ?? "") && hasCode(body));
const cli = fileURLToPath(new URL("../../bin/reprobot.js", import.meta.url));
const { stdout } = spawnSync(process.execPath, [cli, "propose", "--batch", "-"], {
  input: issues.map((issue) => JSON.stringify(issue)).join("\n"),
  stdio: ["pipe", "pipe", "inherit"],
  encoding: "utf8",
  maxBuffer: 2 ** 30,
});
if (values.out) writeFileSync(values.out, stdout);
const results = stdout
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

for (const form of Object.keys(FORMS)) {
  const own = issues.flatMap(({ body }, index) => (formOf(body) === form ? [results[index] ?? {}] : []));
  const count = (test) => own.filter(test).length;
  const surfaces = count(({ surface }) => surface);
  const statuses = ["ready", "blocked", "needs-prototype", "needs-input", undefined].map(
    (name) => `${name ?? "error"} ${count(({ status }) => status === name)}`,
  );
  const share = ((100 * surfaces) / own.length).toFixed(1);
  console.log(`The ${form} form: ${surfaces} of ${own.length} yield a surface (${share}%). ${statuses.join(", ")}.`);
}
