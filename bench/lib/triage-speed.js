// Times triage without a run against the embedding that it cannot do without.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { embed, MAX_TEXTS } from "../../dist/features/triage/search/embedder.js";
import { gistOf } from "../../dist/features/triage/search/terms.js";
import { triage, triageOptionsSchema } from "../../dist/features/triage/triage.js";
import { IssueHistoryCache } from "../../dist/jobs/issue-history-cache.js";
import { openDatabase } from "../../dist/platform/store/database.js";
import { bundled } from "../../dist/platform/support/paths.js";
import { readSettings } from "../../dist/platform/support/settings.js";
import { medians, timed } from "./timing.js";

const HISTORY = 1000;
const BATCH = 200;
const ASKED = 40;

/** Returns the time of a CLI call, in a home that has every cache but the embeddings. */
async function firstBatch(file, home, toolchain) {
  for (const part of ["host", "runtimes", "packages", "hooks", "feed", "apis"]) {
    mkdirSync(path.join(toolchain.home, part), { recursive: true });
    symlinkSync(path.join(toolchain.home, part), path.join(home, part));
  }
  const lines = readFileSync(file, "utf8").split("\n");
  writeFileSync(`${home}/one.jsonl`, lines[0]);
  writeFileSync(`${home}/history.jsonl`, lines.slice(0, HISTORY).join("\n"));
  writeFileSync(`${home}/batch.jsonl`, lines.slice(HISTORY, HISTORY + BATCH).join("\n"));
  const triageBatch = (...args) =>
    execFileSync(process.execPath, [bundled("bin/reprobot.js"), "triage", "--no-run", "--batch", ...args], {
      cwd: home,
      env: { ...process.env, REPROBOT_HOME: home },
      stdio: ["ignore", "ignore", "pipe"],
    });
  // On a new machine this builds the index of APIs, which is no part of the batch.
  triageBatch("one.jsonl");
  return timed(() => triageBatch("batch.jsonl", "--history", "history.jsonl"));
}

export async function measureSpeed(issues, file, toolchain) {
  await embed(toolchain, ["Fetches the model."]);
  const home = mkdtempSync(path.join(tmpdir(), "reprobot-speed-"));
  const batch = await firstBatch(file, home, toolchain);
  const database = openDatabase(home);
  const count = database.prepare("SELECT count(*) FROM vectors").pluck().get();
  const gists = issues.slice(0, count).map(gistOf);
  const bulk = await timed(async () => {
    for (let start = 0; start < count; start += MAX_TEXTS)
      await embed(toolchain, gists.slice(start, start + MAX_TEXTS));
  });
  console.log(
    `A first batch of ${BATCH} on a history of ${HISTORY}: ${(batch / 1000).toFixed(1)} s, ` +
      `${(batch / bulk).toFixed(2)} times the ${(bulk / 1000).toFixed(1)} s of embedding its ${count} texts`,
  );

  const cache = new IssueHistoryCache(database, toolchain, [], console);
  const stored = issues.slice(0, HISTORY);
  cache.save(
    1,
    stored.map((issue) => ({ ...issue, updatedAt: issue.createdAt })),
  );
  await cache.embeddings.ensure(stored.map(gistOf), () => {});
  const knowledge = () => cache.knowledge({ repositoryId: 1, owner: "dotnet", repo: "runtime" });
  const context = { toolchain, settings: readSettings(), allowedPackages: [], progress() {}, knowledge };
  const unseen = issues.slice(HISTORY + BATCH);
  const { ours, one } = await medians(
    async () => {
      const { title, body } = unseen.shift();
      return {
        ours: await timed(() => triage({ title, body }, triageOptionsSchema.parse({ run: false }), context)),
        one: await timed(() => embed(toolchain, [gistOf({ title, body })])),
      };
    },
    { warmUp: 5, rounds: ASKED },
  );
  console.log(
    `One new issue: ${ours.toFixed(0)} ms, ${(ours / one).toFixed(2)} times the ${one.toFixed(0)} ms of its embedding`,
  );
  database.close();
  rmSync(home, { recursive: true });
}
