// How soon webhooks are answered at 200 a second while their jobs run, beside a server that only answers.
import { spawn } from "node:child_process";
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { freshHome } from "../../test/helpers/folders.js";
import { GitHub } from "../../test/helpers/github.js";
import { bugForm } from "../../test/helpers/reports.js";
import { freePort, serve } from "../../test/helpers/server.js";

const RATE = 200;
const SECONDS = { warm: 3, timed: 20 };

/** Each is timed from when it was due, so that a stall counts for all that it holds up. */
async function load(url, posts) {
  const agent = new Agent({ keepAlive: true });
  const startedAt = performance.now();
  const replies = [];
  for (const [index, { body, headers }] of posts.entries()) {
    const due = startedAt + (1000 * index) / RATE;
    if (due > performance.now()) await sleep(due - performance.now());
    const answered = once(request(url, { method: "POST", agent, headers }).end(body), "response");
    replies.push(answered.then(([reply]) => ({ status: reply.resume().statusCode, ms: performance.now() - due })));
  }
  const all = await Promise.all(replies);
  agent.destroy();
  const times = all
    .slice(RATE * SECONDS.warm)
    .map(({ ms }) => ms)
    .sort((a, b) => a - b);
  const [p50, p99] = [0.5, 0.99].map((share) => Number(times[Math.floor(share * times.length)].toFixed(1)));
  return { failed: all.filter(({ status }) => status !== 200).length, p50, p99 };
}

test("webhooks", async () => {
  const github = await new GitHub().start();
  const posts = Array.from({ length: RATE * (SECONDS.warm + SECONDS.timed) }, (_, at) => {
    const text = bugForm({ code: `Console.WriteLine(${at});`, expected: "`right`", actual: `\`${at}\`` });
    const { id, name, payload } = github.openIssue(`Prints ${at}`, text);
    const body = JSON.stringify(payload);
    const signature = `sha256=${createHmac("sha256", github.secret).update(body).digest("hex")}`;
    const headers = { "x-github-event": name, "x-github-delivery": id, "x-hub-signature-256": signature };
    return { body, headers: { ...headers, "content-type": "application/json" } };
  });
  // The issues exist from the start here, and a sync of them all is no part of this measure.
  github.routes["GET /repos/{owner}/{repo}/issues"] = () => [200, []];
  const bot = await serve(github, freshHome(["host", "runtimes", "packages", "hooks", "feed", "apis"]), {
    REPROBOT_USER_QUOTA: "9999",
    REPROBOT_REPOSITORY_QUOTA: "9999",
  });
  const port = await freePort();
  const answering = `require("http").createServer((q, r) => q.resume().on("end", () => r.end())).listen(${port}, "127.0.0.1", () => console.log())`;
  const bare = spawn(process.execPath, ["-e", answering]);
  try {
    await once(bare.stdout, "data");
    const own = await load(github.webhookUrl, posts);
    const jobs = bot.jobs().filter(({ kind }) => kind === "issue-event");
    const done = jobs.filter(({ state }) => state === "done").length;
    // The bot's backlog keeps the machine just as busy meanwhile.
    const floor = await load(`http://127.0.0.1:${port}`, posts);
    console.log(`${posts.length} webhooks, ${jobs.length} stored, and ${done} of their jobs done meanwhile`);
    console.log(
      { reprobot: own, "a server that only answers": floor },
      `p99 ratio ${(own.p99 / floor.p99).toFixed(1)}`,
    );
    expect([own.failed, jobs.length]).toEqual([0, posts.length]);
  } finally {
    bare.kill();
    await bot.stop();
    github.stop();
  }
});
