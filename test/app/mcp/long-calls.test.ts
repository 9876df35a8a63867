import { expect, test } from "vitest";
import { LongCalls } from "../../../src/app/mcp/long-calls.js";

function setUp(soonestTimeoutMs) {
  const calls = new LongCalls(soonestTimeoutMs);
  const started = [];
  const work = (signal) => new Promise((finish) => started.push({ signal, finish }));
  const call = (signal = new AbortController().signal) => calls.join("same", work, signal, () => {});
  return { started, call, giveUp: () => expect(call(AbortSignal.abort())).rejects.toThrow("abort") };
}

test("the same call finds the work of one that timed out", async () => {
  const { started, call, giveUp } = setUp(0);
  await giveUp();
  expect(started[0].signal.aborted).toBe(false);
  started[0].finish("measured");
  expect([await call(), started.length]).toEqual(["measured", 1]);
});

test("a call that is cancelled early stops its work", async () => {
  const { started, giveUp } = setUp(60_000);
  await giveUp();
  expect(started[0].signal.aborted).toBe(true);
});
