import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { MOST_ATTEMPTS, Queue } from "../../src/jobs/queue.js";
import { openDatabase } from "../../src/store/database.js";
import { JobStore } from "../../src/store/jobs.js";
import { folderWith } from "../helpers/folders.js";
import { eventually } from "../helpers/server.js";

const job = (key, extra = {}) => ({
  key,
  lane: key,
  kind: "test",
  pool: "sandbox",
  repositoryId: 1,
  payload: {},
  ...extra,
});

function setUp(run, sandboxJobs = 1) {
  const store = new JobStore(openDatabase(folderWith()));
  const givenUp = [];
  const handler = { run, giveUp: async ({ key }) => givenUp.push(key) };
  const queue = new Queue({
    store,
    handler,
    sandboxJobs: () => sandboxJobs,
    backoffMs: 1,
    log: { info() {}, error() {} },
  });
  onTestFinished(() => queue.stop());
  const settled = () =>
    eventually(() => expect(store.recent(9).every(({ state }) => state === "done" || state === "failed")).toBe(true));
  return { store, queue, givenUp, settled };
}

test("higher priority goes first, and one lane never runs twice at once", async () => {
  const events = [];
  const { queue, settled } = setUp(async ({ key }) => {
    events.push(`start ${key}`);
    await sleep(20);
    events.push(`end ${key}`);
    return "";
  }, 2);
  queue.add([job("a", { lane: "one" }), job("b", { lane: "one" }), job("c", { lane: "one", priority: 1 }), job("a")]);
  queue.start();
  await settled();
  expect(events).toEqual(["start c", "end c", "start a", "end a", "start b", "end b"]);
});

test("a job that always fails ends with its reason, and is reported once", async () => {
  const { store, queue, givenUp, settled } = setUp(() => Promise.reject(new Error("Out of tea")));
  queue.add([job("a")]);
  queue.start();
  await settled();
  expect([store.recent(1), givenUp]).toMatchObject([
    [{ state: "failed", attempts: MOST_ATTEMPTS, note: "Out of tea" }],
    ["a"],
  ]);
});

test("a job that keeps taking the process down is not run for ever", async () => {
  const { store, queue, settled } = setUp(async () => "Ran");
  queue.add([job("a")]);
  for (let crash = 0; crash < MOST_ATTEMPTS; crash++) {
    store.recover();
    store.claim("sandbox");
  }
  queue.start();
  await settled();
  expect(store.recent(1)).toMatchObject([{ state: "failed", note: expect.stringContaining("every attempt") }]);
});
