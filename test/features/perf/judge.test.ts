// The statistics and the verdicts, on times that are made up.
import { expect, test } from "vitest";
import { judgeAgainst, judgeTimes } from "../../../src/features/perf/measure/judge.js";
import { resultOf } from "../../../src/features/perf/measure/rounds.js";
import { sampleOf } from "../../../src/features/perf/measure/sample.js";
import { criticalU, estimate } from "../../../src/features/perf/measure/statistics.js";
import { contrast } from "../../../src/features/perf/profile.js";
import { conclude, deciding, severityOf } from "../../../src/features/perf/verdict.js";
import { result } from "./fixtures.js";

/** Feeds a judge until it answers. One process in `outliers` is half as slow again. */
function simulate(ratio, { noise = 0.04, outliers = 10, judge = judgeTimes, runs = 200 } = {}) {
  let state = 12345;
  function random() {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  }
  const time = () => (1 + noise * (random() + random() - 1)) * (random() * outliers < 1 ? 1.5 : 1);
  const counts = { regression: 0, improvement: 0, same: 0, inconclusive: 0, mostProcesses: 0 };
  for (let run = 0; run < runs; run++) {
    const [base, changed] = [[], []];
    let verdict: string | undefined;
    while (!verdict) {
      base.push(time());
      changed.push(ratio * time());
      verdict = judge(base, changed, false);
    }
    counts[verdict]++;
    counts.mostProcesses = Math.max(counts.mostProcesses, base.length);
  }
  return counts;
}

test("the critical U is that of counting every order", () => {
  // Of the 924 orders of 6 and 6, two have a U of 1 or less, and four of 2 or less. A quarter percent is 2.31.
  expect([criticalU(5, 5), criticalU(6, 6)]).toEqual([-1, 1]);
  expect(estimate([1, 2, 4], [4, 4, 4])).toEqual({ ratio: 2, low: 1, high: 4 });
});

test("equal sides give no regression, and a quarter more is confirmed, despite slow processes", () => {
  expect(simulate(1)).toMatchObject({ regression: 0, improvement: 0 });
  expect(simulate(1).same).toBeGreaterThan(190);
  expect(simulate(1.25).regression).toBeGreaterThan(195);
  expect(simulate(0.8).improvement).toBeGreaterThan(195);
});

test("the clearer the answer, the sooner it stops", () => {
  const steady = { noise: 0.01, outliers: Number.POSITIVE_INFINITY, runs: 5 };
  expect(simulate(3, steady)).toMatchObject({ regression: 5, mostProcesses: 3 });
  expect(simulate(1.25, steady)).toMatchObject({ regression: 5, mostProcesses: 6 });
  expect(simulate(1.07, steady)).toMatchObject({ regression: 5, mostProcesses: 30 });
  expect(simulate(1.03, steady)).toMatchObject({ inconclusive: 5, mostProcesses: 30 });
  expect(simulate(2, { ...steady, judge: judgeAgainst(1.4) })).toMatchObject({ regression: 5, mostProcesses: 2 });
  expect(simulate(1, { ...steady, judge: judgeAgainst(1.4) })).toMatchObject({ same: 5, mostProcesses: 2 });
});

test("with no time left, three processes that differ a little confirm nothing", () => {
  expect(judgeTimes([10, 10, 10], [13, 13, 13], true)).toBe("inconclusive");
});

test("a slow iteration is dropped, unless it paid for a collection", () => {
  const iteration = (nanoseconds, collections = 0) => ({ nanoseconds, bytes: 240, contentions: 0, collections });
  const sample = (last) =>
    sampleOf({ operations: 10, overhead: 100, iterations: [...Array(9).fill(iteration(1100)), last] });
  expect(sample(iteration(11_100))).toMatchObject({ nanoseconds: 100, bytes: 24 });
  expect(sample(iteration(11_100, 1)).nanoseconds).toBe(200);
});

test("allocations decide where times do not", () => {
  const samples = (bytes) => Array(3).fill({ nanoseconds: 50, bytes, contentions: 0, steady: true });
  const judged = (before, after, time) => resultOf("A.B", samples(before), samples(after), time, true);
  expect(judged(0, 24, "same")).toMatchObject({
    verdict: "regression",
    decidedBy: "allocations",
    allocatedRatio: null,
  });
  expect(judged(1000, 1030, "same")).toMatchObject({ verdict: "same", allocatedRatio: 1.03 });
  expect(judged(100, 200, "improvement")).toMatchObject({ verdict: "improvement", decidedBy: "time" });
  expect(judged(200, 100, "inconclusive").verdict).toBe("inconclusive");
});

test("the gravest case decides, and a case that did not run leaves it open", () => {
  const of = (benchmarks, failures = []) => conclude({ base: "8", new: "9", benchmarks, failures, unmeasured: 0 });
  const [same, slower, faster] = [
    result("A", "same", 1),
    result("B", "regression", 1.3),
    result("C", "improvement", 0.1),
  ];
  expect(of([same, faster, slower])).toMatchObject({ verdict: "regression", benchmarks: [slower, faster, same] });
  expect(of([faster, result("D", "inconclusive", 1.2)]).verdict).toBe("inconclusive");
  expect(of([same], [{ side: "new", stage: "run", name: "B", message: "Boom" }])).toMatchObject({
    verdict: "inconclusive",
    reason: "`B` fails on 9: `Boom`.",
  });
  const nothing = { nanoseconds: 1, allocatedBytes: 0 };
  expect(of([{ ...same, base: nothing, new: nothing }]).reason).toMatch(/no time that can be measured/);
  expect(deciding([of([faster]), of([slower])]).verdict).toBe("regression");
  const ratios = [[], [1.07], [1.2], [1.6], Array(5).fill(1.2)];
  expect(ratios.map(severityOf)).toEqual([null, "low", "medium", "high", "high"]);
});

test("a profile points at the method whose time grew, and at its changed IL", () => {
  const place = (name, samples, il) => ({ name, assembly: "Acme", samples, caller: null, il });
  const before = [place("Run", 100, "call Hash"), place("Hash", 100, "ldc.i4.1\nret")];
  const after = [place("Run", 50, "call Hash"), place("Hash", 150, "ldc.i4.3\nret")];
  expect(contrast(result("A.B", "regression", 2), before, after)).toMatchObject({
    methods: [
      { method: "Hash", base: 50, new: 150 },
      { method: "Run", base: 50, new: 50 },
    ],
    diffs: [{ method: "Hash", diff: "-ldc.i4.1\n+ldc.i4.3\n ret" }],
  });
});
