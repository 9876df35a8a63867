// Fills a real store with repeated issues, and times what the bot does with it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { keyOf } from "../../dist/features/triage/search/embeddings.js";
import { gistOf } from "../../dist/features/triage/search/terms.js";
import { triage, triageOptionsSchema } from "../../dist/features/triage/triage.js";
import { IssueHistoryCache } from "../../dist/jobs/issue-history-cache.js";
import { openDatabase } from "../../dist/platform/store/database.js";
import { VectorStore } from "../../dist/platform/store/vectors.js";
import { readSettings } from "../../dist/platform/support/settings.js";

const SIZES = [10_000, 100_000];
const ASKED = 200;

async function measure(issues, size, toolchain) {
  const folder = mkdtempSync(path.join(tmpdir(), "reprobot-scale-"));
  const database = openDatabase(folder);
  const library = new IssueHistoryCache(database, toolchain, [], console);
  const [stored, asked] = [issues.slice(0, -ASKED), issues.slice(-ASKED)];
  for (let start = 0; start < size; start += 1000) {
    const page = Array.from({ length: 1000 }, (_, index) => start + index);
    library.save(
      1,
      page.map((number) => ({ ...stored[number % stored.length], number, createdAt: number, updatedAt: number })),
    );
  }
  // The real vectors are not needed to time their look-up.
  new VectorStore(database).add(
    issues.map((issue) => ({ key: keyOf(gistOf(issue)), vector: new Int8Array(384).fill(1) })),
  );

  const stalls = monitorEventLoopDelay();
  stalls.enable();
  const startedAt = performance.now();
  const knowledge = await library.knowledge({ repositoryId: 1, owner: "dotnet", repo: "runtime" });
  await knowledge.models();
  const learnMs = performance.now() - startedAt;
  stalls.disable();

  const context = {
    toolchain,
    settings: readSettings(),
    allowedPackages: [],
    progress() {},
    knowledge: async () => knowledge,
  };
  const times = [];
  for (const { title, body } of asked) {
    const before = performance.now();
    await triage({ title, body }, triageOptionsSchema.parse({ run: false }), context);
    times.push(performance.now() - before);
  }
  times.sort((a, b) => a - b);
  database.close();
  rmSync(folder, { recursive: true });
  const result = { learnMs, triageMs: times[ASKED / 2], memory: process.resourceUsage().maxRSS / 1024 };
  console.log(
    `${size} issues: indexing and training ${(learnMs / 1000).toFixed(0)} s (longest stall ${(stalls.max / 1e6).toFixed(0)} ms), ` +
      `triage ${result.triageMs.toFixed(0)} ms (95th percentile ${times[ASKED * 0.95].toFixed(0)} ms), peak memory ${result.memory.toFixed(0)} MiB`,
  );
  return result;
}

export async function measureScale(issues, toolchain) {
  const small = await measure(issues, SIZES[0], toolchain);
  const large = await measure(issues, SIZES[1], toolchain);
  const ratio = (name) => (large[name] / small[name]).toFixed(1);
  console.log(
    `Ten times the issues: ${ratio("learnMs")} times the training, ${ratio("triageMs")} times the triage, ${ratio("memory")} times the memory`,
  );
}
