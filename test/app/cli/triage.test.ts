import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { backlog, jsonLines } from "../../helpers/backlog.js";
import { cli } from "../../helpers/cli.js";
import { folderWith, freshHome } from "../../helpers/folders.js";
import { bugForm, SUM_OVERFLOW } from "../../helpers/reports.js";

const day = (number) => `2021-01-0${number}T00:00:00Z`;
const FIXED = bugForm({ code: "Console.Write(new Complex(1, 2));", expected: "`<1; 2>`", actual: "`(1, 2)`" });
const cwd = folderWith({
  "history.jsonl": jsonLines(backlog()),
  "bad.jsonl": `${jsonLines(backlog(2))}\n{"number":3,"title":"T","created_at":"soon"}`,
  "array.json": JSON.stringify(backlog(2), null, 2),
  "empty.jsonl": "",
  "latin.jsonl": Buffer.from('{"number":1,"title":"Caf\xe9"}', "latin1"),
  // Out of order, and with a label that must not be read.
  "batch.jsonl": jsonLines([
    {
      number: 202,
      title: "The marmalade spout drips",
      body: "The kettle spout drips marmalade.",
      created_at: day(2),
      labels: [{ name: "area-Gardens" }],
    },
    {
      number: 201,
      title: "Marmalade drips from the spout",
      body: "Our kettle spout drips marmalade.",
      created_at: day(1),
    },
  ]),
  "backlog.jsonl": jsonLines([
    { number: 1, title: "Sum <script>throws</script>", body: bugForm(SUM_OVERFLOW), created_at: day(1) },
    { number: 2, title: "Complex is wrong", body: FIXED, created_at: day(2) },
    { number: 3, title: "Closed long ago", body: FIXED, state: "closed", created_at: day(3) },
    { number: 4, title: "A deep one", body: `${"> ".repeat(99)}text`, created_at: day(4) },
  ]),
});
const env = { REPROBOT_HOME: freshHome() };

test("a batch learns from the history alone, and finds only earlier issues", async () => {
  const { stdout } = await cli(["triage", "--batch", "batch.jsonl", "--history", "history.jsonl", "--no-run"], {
    cwd,
    env,
  });
  const [later, earlier] = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(later).toMatchObject({ number: 202, currentArea: "area-Gardens", repro: null });
  expect([later.areas[0].label, later.similar[0].number, later.similar.length]).toEqual(["area-Kettles", 201, 10]);
  expect(earlier.similar.map(({ number }) => number)).not.toContain(202);
});

test("a bad line of the history is named", async () => {
  const { code, stderr } = await cli(["triage", "-", "--history", "bad.jsonl"], { cwd, env, input: "Hello" });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/Line 3 of bad.jsonl.*expected a date/)]);
});

test.each([
  ["array.json", 0, /Learning from 2 issues/],
  ["empty.jsonl", 0, /holds no issues/],
  ["latin.jsonl", 0, /Line 1 of latin.jsonl has an unreadable character/],
])("the history %s is not misread in silence", async (file, status, message) => {
  const { code, stderr } = await cli(["triage", "-", "--no-run", "--history", file], { cwd, env, input: "Hello" });
  expect([code, stderr]).toEqual([status, expect.stringMatching(message)]);
});

test("a sweep keeps to its budget, resumes, and lists what is fixed and what a new runtime broke", async () => {
  const sweep = async (...flags) =>
    JSON.parse((await cli(["sweep", "--batch", "backlog.jsonl", "--json", ...flags], { cwd, env })).stdout);
  expect(await sweep("--runtimes", "6,7", "--max-issues", "2")).toMatchObject({ left: 1, fixed: [2], broke: [] });
  expect(await sweep("--runtimes", "6,7", "--max-issues", "1")).toMatchObject({
    left: 0,
    issues: [{ number: 4 }, { number: 2 }, { number: 1 }],
  });
  expect(await sweep("--runtimes", "6,7,8", "--html", "grid.html")).toMatchObject({ left: 0, fixed: [2], broke: [1] });
  const page = readFileSync(`${cwd}/grid.html`, "utf8");
  expect(page).toContain("1 fixed by now, 1 newly broken");
  expect(page).not.toContain("<script>throws");
});
