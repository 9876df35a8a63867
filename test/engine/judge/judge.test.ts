import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { doubtsAbout } from "../../../src/engine/judge/doubts.js";
import { judgeRun } from "../../../src/engine/judge/judge.js";
import { readCircumstances } from "../../../src/report/circumstances.js";
import { readDocument } from "../../../src/report/document.js";
import { output } from "../../helpers/reports.js";
import { cause, claimOf, draftOf, judge, prints, throws } from "./fixtures.js";

const FORMAT = throws(cause("FormatException", "Bad input.", "System.Int32.Parse"));
const standings = (report, ...runs) => runs.map((run) => judge(report, run).standing);

describe("4 is bad and 5 is good", () => {
  test.each([
    "It returns `4` instead of the expected `5`.",
    "Instead of 5 I get 4.",
    "It prints 4. The right answer is 5.",
    "It prints 5 in Debug, but 4 in Release.",
    "| Expected | Actual |\n|---|---|\n| 5 | 4 |",
    "Expected 5, got 4",
    "i get 4 back. shoud be 5",
    { actual: "- .NET 7: `5`\n- .NET 8: `4`" },
    { actual: `On .NET 8:\n\n${output("4")}\n\nOn .NET 6:\n\n${output("5")}` },
    { expected: "`4`", actual: "`9`", corrections: { expected: "5", actual: "4" } },
  ])("%j", (report) =>
    expect(standings(report, prints("4"), prints("5"), prints("6"))).toEqual(["bad", "good", "unknown"]),
  );
});

test.each([
  ["a vague failure", { actual: "It throws an error." }, FORMAT],
  ["a guess at what is right", { expected: "Perhaps it should throw a `FormatException`?" }, prints("1")],
  ["a type's name as a noun", "`FormatException.Message` should be longer.", prints("1")],
  [
    "sections that read as each other's",
    { expected: "It throws a `FormatException`.", actual: "It should print `1`." },
    FORMAT,
  ],
  ["both results", { expected: "`tea`", actual: "`coffee`" }, prints("tea\ncoffee")],
  ["the failure gone, and a wrong result", { expected: "`tea`", actual: "A `FormatException`." }, prints("coffee")],
  ["the failure gone, and an exit code", { actual: "A `FormatException`." }, prints("", 1)],
  ["an unrelated program", { title: "`Kettle.Boil` fails", actual: "A `FormatException`." }, FORMAT],
])("no standing comes from %s", (_, report, run) => expect(judge(report, run).standing).toBe("unknown"));

test("a word in a message does not move it to the other side", () => {
  const run = throws(cause("ArgumentException", "Object must be of type Int32.", "System.Int32.CompareTo"));
  expect(judge({ actual: "System.ArgumentException: Object must be of type Int32." }, run).standing).toBe("bad");
});

test("the program's own words are no fault of the network", () => {
  const source = 'try { Tea.Brew(); } catch { Console.Write("Try again"); }';
  expect(judge({ actual: "It prints `Try again`." }, prints("Try again"), source).standing).toBe("bad");
});

test("the basis is the report's own words", () => {
  expect(judge({ expected: "I want `5`.", actual: "Hm. It gives `4`." }, prints("4")).basis).toEqual([
    { role: "actual", quote: "It gives `4`." },
    { role: "expected", quote: "I want `5`." },
  ]);
});

test("a comment counts only where it says which role it gives", () => {
  const standing = (text) => judgeRun(prints("2"), { claim: claimOf("", [{ text }]), draft: draftOf() }).standing;
  expect(["// Expected: 1, actual: 2", "// Expected: 2, actual: 1", "// 2"].map(standing)).toEqual([
    "bad",
    "good",
    "unknown",
  ]);
});

test.each([
  ["Our importer loops forever because this says there is more.", [expect.stringContaining("own application")]],
  ["My program loops forever.", []],
  ["Our importer throws a FormatException.", []],
  ["It ends in a stack overflow.", [expect.stringContaining("how much memory")]],
  ["It throws a FormatException, as others say on Stack Overflow.", []],
])("the doubts that a clean run leaves about %j", (body, doubts) => {
  const circumstances = readCircumstances(readDocument({ title: "", body }));
  expect(doubtsAbout({ claim: claimOf(body), draft: draftOf("new Tea();"), circumstances })).toEqual(doubts);
});

describe("for any two results", () => {
  const result = fc.oneof(fc.integer().map(String), fc.stringMatching(/^[a-z]{3,8}-\d{1,3}$/));
  const two = fc.tuple(result, result).filter(([a, b]) => a !== b);
  const form = fc.constantFrom(
    (actual, expected) => ({ actual: `\`${actual}\``, expected: `\`${expected}\`` }),
    (actual, expected) => ({
      actual: output(`total\n${actual}`),
      expected: output(`total\n${expected}`),
      lead: "total\n",
    }),
    (actual, expected) => ({ description: `It prints \`${actual}\`, but it should print \`${expected}\`.` }),
  );
  const holds = (predicate) => fc.assert(fc.property(two, form, predicate), { seed: 17, numRuns: 150 });

  test("swapping the good and the bad run swaps the standing", () =>
    holds(([a, b], write) => {
      const runs = [a, b].map((text) => prints(`${write(a, b).lead ?? ""}${text}`));
      expect([standings(write(a, b), ...runs), standings(write(b, a), ...runs)]).toEqual([
        ["bad", "good"],
        ["good", "bad"],
      ]);
    }));

  test("a run that shows neither has no standing", () =>
    holds(
      ([a, b], write) => void expect(standings(write(a, b), prints("neither"), FORMAT)).toEqual(["unknown", "unknown"]),
    ));
});
