import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { noteRequest } from "../../../src/platform/sandbox/priority.js";
import { runSandboxed } from "../../../src/platform/sandbox/run.js";
import { DEFAULT_LIMITS } from "../../../src/platform/sandbox/spec.js";

const niceness = async () => Number((await runSandboxed({ command: ["nice"], limits: DEFAULT_LIMITS })).stdout);

test("a sandbox has a low priority during a flood of requests, and only then", async () => {
  const usual = await niceness();
  for (let request = 0; request < 20; request++) noteRequest();
  expect(await niceness()).toBeGreaterThan(usual);
  await sleep(1100);
  noteRequest();
  expect(await niceness()).toBe(usual);
});
