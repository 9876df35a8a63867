import { expect, test } from "vitest";
import { SandboxPool } from "../../../src/platform/sandbox/pool.js";
import { DEFAULT_LIMITS } from "../../../src/platform/sandbox/spec.js";

const nap = { command: ["sh", "-c", "date +%s%N; sleep 0.1; date +%s%N"], limits: DEFAULT_LIMITS };

test("work that asks to be alone overlaps no other sandbox", async () => {
  const pool = new SandboxPool();
  const runs = await Promise.all([
    pool.run(nap),
    pool.alone(async (run) => [await run(nap), await run(nap)]),
    pool.run(nap),
    pool.alone((run) => run(nap)),
  ]);
  const times = runs.flat().flatMap(({ stdout }) => stdout.trim().split("\n"));
  expect(times).toHaveLength(10);
  expect(times).toEqual(times.toSorted());
});

test("waiting can be cancelled, and work that fails gives the pool back", async () => {
  const pool = new SandboxPool();
  const cancel = new AbortController();
  const failed = pool.alone(async () => {
    cancel.abort(new Error("cancelled"));
    await Promise.allSettled(waiting);
    throw new Error("broken");
  });
  const waiting = [pool.run(nap, cancel.signal), pool.alone((run) => run(nap), cancel.signal)];
  await expect(failed).rejects.toThrow("broken");
  for (const job of waiting) await expect(job).rejects.toThrow("cancelled");
  expect((await pool.run(nap)).exitCode).toBe(0);
});

test("a run's processor time counts the processes that have ended", async () => {
  // The kernel ends the loop after one second of processor time, however busy the machine is.
  const command = ["sh", "-c", "ulimit -t 1; while :; do :; done"];
  const { cpuMs, breach } = await new SandboxPool().run({ command, limits: { ...DEFAULT_LIMITS, timeMs: 100_000 } });
  expect([breach, Math.round(cpuMs / 1000)]).toEqual([undefined, 1]);
});
