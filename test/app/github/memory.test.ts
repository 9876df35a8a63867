import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { markerOf, memoryLine, readComment } from "../../../src/app/github/publish/memory.js";
import { UNKEPT } from "../../../src/tools/results.js";

const roundTrip = (memory) => readComment(`${markerOf("slot")}\n${memoryLine(memory)}The answer.`);

test("a comment gives back what it was given, and says so where a draft did not fit", () => {
  const memory = { uses: [], corrections: '{"actual":"--> @all"}', draft: [{ tool: "test", evidence: "é" }] };
  expect(roundTrip(memory)).toEqual({ slot: "slot", memory });
  expect(roundTrip({ ...memory, draft: randomBytes(40_000).toString("hex") }).memory).toEqual({
    ...memory,
    draft: UNKEPT,
  });
});

test("a line that was tampered with, or that is not at the top, is no memory", () => {
  expect(readComment(`${markerOf("slot")}\n<!-- reprobot-memory:AAAA -->`)).toEqual({ slot: "slot" });
  expect(readComment(`${markerOf("slot")}\nOutput:\n${memoryLine({ uses: [] })}`)).toEqual({ slot: "slot" });
});
