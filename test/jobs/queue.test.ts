import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { blamelessWait, MAX_ATTEMPTS } from "../../src/jobs/failures.js";
import { Queue } from "../../src/jobs/queue.js";
import { openDatabase } from "../../src/platform/store/database.js";
import { JobStore } from "../../src/platform/store/jobs.js";
import { Outage } from "../../src/platform/support/errors.js";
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
  const database = openDatabase(folderWith());
  const store = new JobStore(database);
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
  return { database, handler, store, queue, givenUp, settled };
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
    [{ state: "failed", attempts: MAX_ATTEMPTS, note: "Out of tea" }],
    ["a"],
  ]);
});

test("a job that keeps taking the process down is not run for ever, and no earlier outage is blamed", async () => {
  const { store, queue, settled } = setUp(async () => "Ran");
  queue.add([job("a")]);
  store.postpone(store.claim("sandbox").id, 0, "NuGet is away", true);
  for (let crash = 0; crash < MAX_ATTEMPTS; crash++) {
    store.recover();
    store.claim("sandbox");
  }
  queue.start();
  await settled();
  expect(store.recent(1)).toMatchObject([{ state: "failed", note: "The process ended during its last attempt." }]);
});

test("repositories take turns, and so do the users of one", () => {
  const { store } = setUp();
  const from = (repositoryId, user, count) =>
    Array.from({ length: count }, (_, index) => job(`${user}${index}`, { repositoryId, user }));
  store.add([...from(1, "flood", 50), ...from(1, "neighbour", 1), ...from(2, "other", 2)]);
  const order = Array.from({ length: 5 }, () => store.claim("sandbox").key);
  expect(order).toEqual(["flood0", "other0", "neighbour0", "other1", "flood1"]);
});

test("a failure is reported again when the report itself fails", async () => {
  const { queue, handler, givenUp, settled } = setUp(() => Promise.reject(new Error("Out of tea")));
  handler.giveUp = async ({ note }) => givenUp.push(note) < 3 && Promise.reject(new Error("GitHub is away"));
  queue.add([job("a")]);
  queue.start();
  await settled();
  expect(givenUp).toEqual(Array(3).fill("Out of tea"));
});

test("with the disk full no new job is acknowledged, and none is lost or blamed", async () => {
  const large = "x".repeat(100_000);
  const { database, store, queue } = setUp(async ({ id }) => store.saveEvidence(id, large));
  queue.add([job("a")]);
  database.pragma("max_page_count = 1");
  expect(() => queue.add([job("b", { payload: large })])).toThrow("disk is full");
  queue.start();
  const waiting = { key: "a", state: "queued", attempts: 0, note: expect.stringContaining("disk is full") };
  await eventually(() => expect(store.recent(9)).toMatchObject([waiting]));
});

test("an outage of a day is waited out in pauses of at most five minutes, and a longer one counts as a failure", () => {
  const waits = [];
  let now = 0;
  for (let wait = 0; wait !== undefined; now += wait ?? 0) {
    wait = blamelessWait(new Outage("github", "Away"), { outage_since: 0 }, 2000, now);
    waits.push(wait ?? 0);
  }
  expect([waits[0], Math.max(...waits), Math.floor(now / 3_600_000)]).toEqual([2000, 300_000, 26]);
});

test("a pool is stuck when jobs wait and nothing in it has moved for a quarter of an hour", async () => {
  const { queue, store } = setUp((_, signal) => once(signal, "abort"));
  queue.add([job("a")]);
  queue.start();
  const later = Date.now() + 16 * 60_000;
  expect(queue.stuckPools(later)).toEqual([]);
  store.add([job("b")]);
  expect([queue.stuckPools(), queue.stuckPools(later)]).toEqual([[], ["sandbox"]]);
});

test("a job that is cancelled while its delay is being reported does not come back", async () => {
  const { queue, store, handler } = setUp(() => Promise.reject(new Outage("feed", "Away")));
  handler.delayed = async ({ id }) => store.cancel(id);
  const outcome = new Promise((ended) => queue.observe(ended));
  queue.add([job("a")]);
  queue.start();
  await outcome;
  expect(store.recent(1)).toMatchObject([{ state: "failed", note: "Cancelled" }]);
});
