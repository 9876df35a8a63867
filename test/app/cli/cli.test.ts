import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { namespaceRemedy } from "../../../src/app/cli/checks.js";
import { findExecutable } from "../../../src/platform/support/executables.js";
import { cli } from "../../helpers/cli.js";
import { folderWith } from "../../helpers/folders.js";
import { bugForm, SUM_OVERFLOW } from "../../helpers/reports.js";

const body = bugForm(SUM_OVERFLOW);
const issue = (number, text) => JSON.stringify({ number, title: "A report", body: text });
const cwd = folderWith({
  "issue.md": Buffer.from(`\ufeff# A report\r\n\r\n${body}`, "utf16le"),
  "issue.json": issue(1, body),
  "code.cs": SUM_OVERFLOW.code,
  "broken.json": "{",
  "list.json": "[]",
  "empty.md": "\n",
  "latin.md": Buffer.from("café au lait", "latin1"),
  "huge.md": "x".repeat(3_000_000),
  "batch.jsonl": [issue(1, body), "{not json", "", issue(3, null), '{"number":4}'].join("\r\n"),
});

test.each([
  ["issue.md", "reproduced"],
  ["issue.json", "reproduced"],
  ["-", "reproduced"],
  ["code.cs", "inconclusive"],
])("repro reads %s, and prints one JSON object", async (input, verdict) => {
  const { code, stdout } = await cli(["repro", input, "--runtimes", "8", "--json"], { cwd, input: body });
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    { verdict, runs: [{ exception: { type: "System.OverflowException" } }] },
  ]);
});

test("a batch answers every line in order, and goes on after a bad one", async () => {
  const { code, stdout } = await cli(["repro", "--batch", "batch.jsonl", "--runtimes", "8"], { cwd });
  expect(code).toBe(0);
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { number: 1, verdict: "reproduced" },
    { number: null, error: expect.stringContaining("Line 2 is not JSON") },
    { number: 3, status: "no-repro" },
    { number: 4, error: expect.stringContaining("title") },
  ]);
});

test.each([
  [["repro"], "Give either one issue"],
  [["repro", "missing.md"], "does not exist"],
  [["repro", "."], "the limit is 262144"],
  [["repro", "empty.md"], "is empty"],
  [["repro", "latin.md"], "not valid UTF-8 on line 1"],
  [["repro", "huge.md"], "too large"],
  [["repro", "broken.json"], "is not JSON"],
  [["repro", "list.json"], "holds 0 issues"],
  [["repro", "code.cs", "--runtimes", "eight"], "not a .NET version"],
  [["repro", "--batch", "batch.jsonl", "--runtimes", "eight"], "not a .NET version"],
  [["repro", "code.cs", "--repeat", "0"], "--repeat"],
  [["repor"], "Did you mean repro?"],
  [["run", "issue-trage", "issue.md"], "Did you mean `issue-triage`?"],
])("%j is bad input", async (args, message) => {
  expect(await cli(args, { cwd })).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a bad setting is named", async () => {
  const { code, stderr } = await cli(["runtimes", "list"], { env: { REPROBOT_TIME_LIMIT: "soon" } });
  expect([code, stderr]).toEqual([2, expect.stringContaining("REPROBOT_TIME_LIMIT must be a whole number")]);
});

test("a skill's workflow runs from the command line", async () => {
  expect((await cli(["run", "issue-triage", "issue.md"], { cwd })).stdout).toMatch(
    /^Reproduced\. Regression in \.NET 8/,
  );
});

test("doctor names the remedy for an empty home", async () => {
  const { code, stdout } = await cli(["doctor", "--json"], { env: { REPROBOT_HOME: folderWith() } });
  expect(code).toBe(1);
  expect(JSON.parse(stdout).checks.filter(({ state }) => state === "failed")).toMatchObject([
    { name: "Runtimes", remedy: "Run `reprobot setup`." },
  ]);
});

test("setup prints the exact command for what it could not install", async () => {
  // The only package manager on this PATH always fails.
  const folder = folderWith();
  symlinkSync(findExecutable("false"), `${folder}/apt-get`);
  const { code, stderr } = await cli(["setup"], { env: { PATH: folder } });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Missing: bubblewrap.*apt-get install -y bubblewrap/)]);
});

test("Ubuntu's restriction on user namespaces has its own remedy", () => {
  expect(namespaceRemedy((setting) => (setting.includes("apparmor") ? "1" : undefined))).toContain("apparmor_parser");
  expect(namespaceRemedy(() => undefined)).toContain("Docker");
});
