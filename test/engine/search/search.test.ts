import fc from "fast-check";
import { expect, test } from "vitest";
import { locate } from "../../../src/engine/search/locate.js";
import { MAX_SKIPS, search } from "../../../src/engine/search/search.js";

const SEEDED = { seed: 7, numRuns: 300 };

/** A line of commits with a level of suspicion each, and the first one after the change. */
const lines = fc
  .array(fc.integer({ min: 0, max: 2 }), { minLength: 2, maxLength: 300, size: "max" })
  .chain((suspicion) => fc.tuple(fc.constant(suspicion), fc.integer({ min: 1, max: suspicion.length - 1 })));

async function searched(suspicion, culprit, broken = new Set()) {
  const asked = [];
  const window = await search(suspicion, async (index) => {
    asked.push(index);
    if (broken.has(index)) return "skip";
    return index < culprit ? "before" : "after";
  });
  return { window, asked };
}

/** Each point is its own index. */
function axisOf(suspicion) {
  return { points: [...suspicion.keys()], suspicion: (index) => suspicion[index] };
}

/** `done[i]` is the share of the change that has happened at a commit. A lie is told once. */
function oracle(done, { lie = -1, gradual = true } = {}) {
  let lying = true;
  return {
    gradual,
    place: async (index, share) => (done[index] >= share !== (index === lie && lying) ? "after" : "before"),
    doubt(index) {
      if (index === lie) lying = false;
    },
    confirm: async (before, after) => ({ share: done[after] - done[before] }),
  };
}

test("the commit is found whatever was suspected, and none is tried twice", async () => {
  await fc.assert(
    fc.asyncProperty(lines, async ([suspicion, culprit]) => {
      const { window, asked } = await searched(suspicion, culprit);
      expect(window).toEqual({ low: culprit - 1, high: culprit });
      expect(new Set(asked).size).toBe(asked.length);
      expect(asked.length).toBeLessThanOrEqual(Math.ceil(Math.log2(suspicion.length)) + 6);
    }),
    SEEDED,
  );
});

test("a right guess leaves only the suspects and one parent to try", async () => {
  await fc.assert(
    fc.asyncProperty(lines, async ([levels, culprit]) => {
      const suspicion = levels.with(culprit, 2);
      const { asked } = await searched(suspicion, culprit);
      expect(asked.filter((index) => suspicion[index] < 2 && index !== culprit - 1)).toEqual([]);
      const suspects = suspicion.filter((level) => level === 2).length;
      expect(asked.length).toBeLessThanOrEqual(Math.ceil(Math.log2(suspects + 1)) + 1);
    }),
    SEEDED,
  );
});

test("skipped commits leave the narrowest range that can be known", async () => {
  const near = fc.array(fc.integer({ min: -12, max: 10 }), { maxLength: MAX_SKIPS - 1, size: "max" });
  await fc.assert(
    fc.asyncProperty(lines, near, async ([suspicion, culprit], offsets) => {
      const broken = new Set(offsets.map((at) => culprit + at).filter((at) => at > 0 && at < suspicion.length - 1));
      const expected = { low: culprit - 1, high: culprit };
      while (broken.has(expected.low)) expected.low--;
      while (broken.has(expected.high)) expected.high++;
      expect((await searched(suspicion, culprit, broken)).window).toEqual(expected);
    }),
    SEEDED,
  );
});

test("a long stretch that does not build is neither walked through nor in the way", async () => {
  const broken = new Set(Array.from({ length: 400 }, (_, at) => 300 + at));
  const flat = Array(1000).fill(0);
  const outside = await searched(flat, 720, broken);
  expect(outside.window).toEqual({ low: 719, high: 720 });
  const inside = await searched(flat, 500, broken);
  expect(inside.asked.length).toBeLessThan(2 * MAX_SKIPS);
  expect(inside.window.low).toBeLessThan(300);
  expect(inside.window.high).toBeGreaterThanOrEqual(700);
  expect(inside.window.high - inside.window.low).toBeLessThan(440);
});

test("one misleading run does not change the answer", async () => {
  await fc.assert(
    fc.asyncProperty(lines, fc.nat(), fc.boolean(), async ([suspicion, culprit], pick, gradual) => {
      const { asked } = await searched(suspicion, culprit);
      const done = suspicion.map((_, index) => Number(index >= culprit));
      const found = await locate(axisOf(suspicion), oracle(done, { lie: asked[pick % asked.length], gradual }));
      expect(found).toMatchObject({ low: culprit - 1, high: culprit });
    }),
    SEEDED,
  );
});

test("a change in several steps gives the range from the first to the last", async () => {
  const steps = fc.uniqueArray(fc.integer({ min: 1, max: 199 }), { minLength: 2, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(steps, async (at) => {
      const done = Array.from({ length: 200 }, (_, index) => at.filter((step) => step <= index).length / at.length);
      const found = await locate(axisOf(Array(200).fill(0)), oracle(done));
      expect(found).toMatchObject({ low: Math.min(...at) - 1, high: Math.max(...at), hiddenBy: "steps" });
    }),
    SEEDED,
  );
});

test("a small step beside a large one does not hide it", async () => {
  const done = Array.from({ length: 100 }, (_, index) => (index >= 20 ? 0.1 : 0) + (index >= 70 ? 0.9 : 0));
  expect(await locate(axisOf(Array(100).fill(0)), oracle(done))).toMatchObject({ low: 69, high: 70 });
});

test("nothing is named that a second look does not bear out", async () => {
  await fc.assert(
    fc.asyncProperty(fc.infiniteStream(fc.boolean()), fc.boolean(), async (coins, gradual) => {
      const noise = {
        ...oracle(Array(64).fill(0), { gradual }),
        place: async () => (coins.next().value ? "after" : "before"),
      };
      expect(await locate(axisOf(Array(64).fill(0)), noise)).toBeUndefined();
    }),
    SEEDED,
  );
});
