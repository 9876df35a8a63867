import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { perfEvidenceSchema, resultSchema } from "../../../src/features/perf/evidence.js";
import { chooseCases } from "../../../src/features/perf/measure/cases.js";
import { perfOptionsSchema } from "../../../src/features/perf/options.js";
import { differencesFrom } from "../../../src/features/perf/platform.js";
import { readAutofiler } from "../../../src/features/perf/read/autofiler.js";
import { chooseReleases } from "../../../src/features/perf/read/releases.js";
import { isAboutSpeed, onlyDocuments } from "../../../src/features/perf/read/topic.js";
import { bundled } from "../../../src/platform/support/paths.js";
import { kebabCase } from "../../../src/platform/support/text.js";
import { readDocument } from "../../../src/report/document.js";
import { bugForm } from "../../helpers/reports.js";
import { autofilerIssue, BASELINE, COMPARE } from "./fixtures.js";

const FILED = autofilerIssue({
  "Acme.Sorting<Int32>": [["Sort", "(Size: 512)", 1.62]],
  "Acme.Patterns": [
    ["Match", '(Pattern: "a|b")', 1.2],
    ["Split", "", 1.07],
  ],
});

test.each(["\n", "\r\n"])("an autofiler issue gives its commits, filters, ratios and platform (%j)", (end) => {
  expect(readAutofiler({ ...FILED, body: FILED.body.replaceAll("\n", end) })).toMatchObject({
    baseline: BASELINE,
    compare: COMPARE,
    filters: ["Acme.Sorting<Int32>*", "Acme.Patterns*"],
    benchmarks: [
      { name: "Acme.Sorting<Int32>.Sort(Size: 512)", ratio: 1.62, baseline: "10.00 ns", test: "16.20 ns" },
      { name: 'Acme.Patterns.Match(Pattern: "a|b")', ratio: 1.2 },
      { name: "Acme.Patterns.Split", ratio: 1.07 },
    ],
    os: "Windows 10.0.18362",
    architecture: "arm64",
    configs: ["CompilationMode:tiered", "RunKind:micro"],
  });
});

test("an issue that is cut off before its last command still names that class", () => {
  const body = FILED.body.slice(0, FILED.body.lastIndexOf("```cmd"));
  expect(readAutofiler({ title: "", body }).filters).toEqual(["Acme.Sorting<Int32>*", "Acme.Patterns*"]);
});

test("a person's table and command are not the autofiler's", () => {
  const body = "Method | Mean\n-- | --\nSort | 3 ns\n\n`dotnet run --filter '*Sort*'`";
  expect(readAutofiler({ title: "Slow", body })).toBeUndefined();
});

test("the report's platform is told apart from this machine", () => {
  const machine = { os: "Debian", architecture: "x64", cpu: "AMD EPYC", cores: 2 };
  expect(differencesFrom(FILED, readAutofiler(FILED), machine).join()).toMatch(/Windows.*arm64/);
  const body = "```\nBenchmarkDotNet v0.14.0, macOS 15\nApple M2\n  Job : .NET 9.0.0, Arm64 RyuJIT\n```";
  expect(differencesFrom({ title: "", body }, null, machine)).toEqual(["macOS", "arm64", "`Apple M2`"]);
});

test.each([
  [{ title: "Parsing is slower on .NET 9 than on .NET 8", body: "" }, ["8", "9"]],
  [{ title: "Slow", body: bugForm({ regression: "It worked in .NET 6", configuration: ".NET 9" }) }, ["6", "9"]],
  [{ title: "Sorting is slow in .NET 8", body: "" }, ["6", "8"]],
  [{ title: "Sorting is slow", body: "" }, ["9", "10"]],
  [FILED, ["8", "9"]],
])("the releases to compare come from the report (%#)", (report, names) => {
  expect(chooseReleases(report, ["6.0.36", "8.0.0", "8.0.20", "9.0.4", "10.0.1"]).names).toEqual(names);
});

test.each([
  [true, { title: "Sorting got slower", body: "" }],
  [true, { title: "Sorting", body: "", labels: ["tenet-performance"] }],
  [true, { title: "Sorting", body: "It takes twice as long." }],
  [false, { title: "FailFast is not called", body: "It should fail fast in `SlowPath`." }],
  [
    false,
    { title: "Copy throws", body: bugForm({ description: "On a slow disk.", actual: "It throws IOException." }) },
  ],
])("a report is about speed: %s (%#)", (expected, report) => {
  expect(isAboutSpeed(report, readDocument(report))).toBe(expected);
});

test("a change is of documents only when every file is one", () => {
  const changes = [["README.md", "docs/a.txt", "LICENSE"], ["README.md", "src/A.cs"], []];
  expect(changes.map(onlyDocuments)).toEqual([true, false, false]);
});

test("the reported cases come first, and otherwise each method once before any twice", () => {
  const names = ["A.Sort(N: 1)", "A.Sort(N: 2)", "A.Find(N: 1)", "B.Sort"];
  expect(chooseCases(names, { filters: ["a.*"] })).toEqual(["A.Sort(N: 1)", "A.Find(N: 1)", "A.Sort(N: 2)"]);
  expect(chooseCases(names, { filters: ["*.Sort"], reported: ["A.Sort(N:2)"] })).toEqual(["A.Sort(N: 2)"]);
  expect(chooseCases(names, { filters: [], reported: ["A.Find(N: 9)"] })).toEqual(["A.Find(N: 1)"]);
  expect(chooseCases(names, { filters: ["Sort"] })).toEqual([]);
});

test("every field and flag is documented", () => {
  const fields = readFileSync(bundled("skills/performance-investigation/references/evidence.md"), "utf8");
  const keys = Object.keys({ ...perfEvidenceSchema.shape, ...resultSchema.shape });
  expect(keys.filter((key) => !new RegExp(`\`${key}(\\[\\])?\``).test(fields))).toEqual([]);
  const page = readFileSync(bundled("docs/performance.md"), "utf8");
  const flags = Object.keys(perfOptionsSchema.shape).map(kebabCase);
  expect(flags.filter((flag) => !new RegExp(`\`--(no-)?${flag}\\b`).test(page))).toEqual([]);
});
