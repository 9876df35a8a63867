import { expect, test } from "vitest";
import { mayVary } from "../../../src/engine/judge/noise.js";

test.each(["Random", "Stopwatch", "GetTotalMemory", "GetTotalAllocatedBytes", "GetGCMemoryInfo"])(
  "a program that uses %s may print something else each time",
  (word) => {
    expect(mayVary({ words: ["Console", "WriteLine", word] })).toBe(true);
  },
);

test("a program that only computes is taken to be steady", () => {
  expect(mayVary({ words: ["Console", "WriteLine", "Math", "Round"] })).toBe(false);
});
