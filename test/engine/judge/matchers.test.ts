import { describe, expect, test } from "vitest";
import { match } from "../../../src/engine/judge/matchers/index.js";
import { see } from "../../../src/engine/judge/seen.js";
import { cause, crashes, draftOf, prints, stalls, throws } from "./fixtures.js";

const EMPTY = "Sequence contains no elements";
const FIRST = throws(
  cause(
    "InvalidOperationException",
    EMPTY,
    "System.Linq.ThrowHelper.ThrowNoElements",
    "System.Linq.Enumerable.First",
    "Program.Main",
  ),
);
const thrown = (type, message, ...frames) => ({ kind: "throws", chain: [{ type, message }], frames });
const value = (text, more) => ({ kind: "value", text, ...more });
const block = (text) => ({ kind: "prints", text });
const CATCHES = "try { Tea.Brew(); } catch (Exception e) { Console.Write(e.Message); }";

const TABLES = {
  throws: [
    ["the type", thrown("InvalidOperationException"), FIRST, "match"],
    ["another type", thrown("FormatException"), FIRST, "mismatch"],
    ["another message", thrown("InvalidOperationException", "Collection was modified."), FIRST, "mismatch"],
    [
      "the message from another place",
      thrown("InvalidOperationException", EMPTY, "System.Linq.Enumerable.Max"),
      FIRST,
      "mismatch",
    ],
    [
      "a translated message from the same place",
      thrown("InvalidOperationException", "Die Sequenz enthält keine Elemente", "System.Linq.Enumerable.First"),
      FIRST,
      "match",
    ],
    [
      "the cause inside a wrapper",
      thrown("FormatException"),
      throws(cause("AggregateException", ""), cause("FormatException", "")),
      "match",
    ],
    [
      "a wrapper around another cause",
      { kind: "throws", chain: [{ type: "AggregateException" }, { type: "IOException" }], frames: [] },
      throws(cause("AggregateException", ""), cause("FormatException", "")),
      "mismatch",
    ],
    ["a clean end", thrown("FormatException"), prints("1"), "mismatch"],
    ["a clean end that may hide it", thrown("FormatException"), prints("1"), "unknown", CATCHES],
    ["its message, caught and printed", thrown("InvalidOperationException", EMPTY), prints(EMPTY), "match", CATCHES],
    ["a stack overflow", thrown("StackOverflowException"), crashes("Stack overflow."), "match"],
    ["FailFast for a fault", thrown("AccessViolationException"), crashes("Process terminated. Bye"), "mismatch"],
  ],
  value: [
    ["the whole output", value("true"), prints("True"), "match"],
    ["after a label", value("4"), prints("count: 4"), "match"],
    ["inside a line", value("2024-02-30"), prints("due 2024-02-30 at noon"), "match"],
    ["as a part of a number", value("4"), prints("42"), "mismatch"],
    ["short, among many lines", value("0"), prints("1\n0\n2"), "unknown"],
    ["on the line of its comment", value("0", { place: { line: 1, of: 3 } }), prints("1\n0\n2"), "match"],
    ["off the line of its comment", value("0", { place: { line: 0, of: 3 } }), prints("1\n0\n2"), "mismatch"],
    ["two lines quoted on one", value("1 2"), prints("1\n2"), "match"],
    ["in the program's own expectation", value("5"), prints("got 4, expected 5"), "mismatch"],
    ["loose words that are not printed", value("something odd", { loose: true }), prints("1"), "unknown"],
  ],
  prints: [
    ["every line", block("a\nb"), prints("a\nb"), "match"],
    ["one line differs", block("first line\nsecond line"), prints("first line\nother line"), "mismatch"],
    ["cut off", block("first line\nsecond li…\n..."), prints("first line\nsecond line\nthird line"), "match"],
    ["JSON indented by hand", block('{\n  "A": 1\n}'), prints('{"A":1}'), "match"],
    [
      "other times",
      block("10:00:01 start\ntook 15 ms"),
      prints("11:22:33 start\ntook 9 ms"),
      "match",
      "Log(DateTime.Now);",
    ],
    ["times that are the result", block("10:00:01 start\ntook 15 ms"), prints("11:22:33 start\ntook 9 ms"), "mismatch"],
  ],
  hangs: [
    ...["blocked", "spinning"].map((stall) => [stall, { kind: "hangs" }, stalls(stall), "match"]),
    ...["waiting", "busy", "progressing", "starved"].map((stall) => [
      stall,
      { kind: "hangs" },
      stalls(stall),
      "unknown",
    ]),
    ["an end", { kind: "hangs" }, prints(""), "mismatch"],
    ["a wait that is written to last", { kind: "hangs" }, stalls("blocked"), "unknown", "await Task.Delay(-1);"],
  ],
  others: [
    ["an exit code", { kind: "exits", code: 3 }, prints("", 3), "match"],
    ["another exit code", { kind: "exits", code: 3 }, prints(""), "mismatch"],
    ["a status by its name", { kind: "responds", status: 404 }, prints("NotFound"), "match"],
    ["another status", { kind: "responds", status: 404 }, prints("OK"), "mismatch"],
    ["a fault", { kind: "crashes", how: "fault" }, crashes("Killed by SIGSEGV"), "match"],
    ["an overflow for a fault", { kind: "crashes", how: "fault" }, crashes("Stack overflow."), "mismatch"],
    ["a failed Debug.Assert", { kind: "fails-assertion" }, crashes("Process terminated. Assertion failed."), "match"],
    ["a printed comparison that fails", { kind: "fails-assertion" }, prints("Expected: 1, Actual: 2"), "match"],
    ["a printed comparison that holds", { kind: "fails-assertion" }, prints("Expected: 1, Actual: 1"), "mismatch"],
    ["a quoted message", { kind: "mentions", text: `I get ${EMPTY}.` }, FIRST, "match"],
    [
      "a diagnostic",
      { kind: "diagnoses", id: "SYSLIB1042" },
      { ...prints(""), diagnostics: [{ id: "SYSLIB1042", severity: "warning", file: "" }] },
      "match",
    ],
    [
      "a name that the snippet lacks",
      { kind: "diagnoses", id: "CS0103" },
      { ...prints(""), outcome: "build-error", diagnostics: [{ id: "CS0103", severity: "error", file: "Program.cs" }] },
      "unknown",
    ],
  ],
};

describe.each(Object.entries(TABLES))("%s", (_, rows) => {
  test.each(rows.map(([name, check, observation, fit, source]) => ({ name, check, observation, fit, source })))(
    "$name: $fit",
    ({ check, observation, fit, source }) => expect(match(check, see(observation, draftOf(source))).fit).toBe(fit),
  );
});
