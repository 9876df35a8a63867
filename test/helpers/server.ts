// The built `reprobot serve`, talking to the stand-in.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { expect, inject } from "vitest";
import { databaseFile } from "../../src/platform/store/database.js";
import { JobStore } from "../../src/platform/store/jobs.js";
import { CLI } from "./cli.js";

/** Checks less often the longer it takes, since a failed check costs CPU. It gives up just before the test would. */
export async function eventually(check) {
  for (const startedAt = Date.now(); ; ) {
    try {
      return await check();
    } catch (error) {
      const waitedMs = Date.now() - startedAt;
      if (waitedMs > 0.9 * inject("testTimeout")) throw error;
      await sleep(Math.min(500, 25 + waitedMs / 10));
    }
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts the built CLI, and waits until it has said `ready`. */
export async function start(command, ready, home, env) {
  const child = spawn(process.execPath, [CLI, command], {
    cwd: home,
    env: { ...process.env, REPROBOT_HOME: home, ...env },
  });
  const closed = once(child, "close");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (log += chunk));
  await Promise.race([
    eventually(() => expect(log).toContain(ready)),
    closed.then(() => log.includes(ready) || Promise.reject(new Error(log))),
  ]);
  return {
    pid: child.pid,
    log: () => log,
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}

export async function serve(github, home, env = {}) {
  const port = env.PORT ?? (await freePort());
  const url = `http://127.0.0.1:${port}`;
  github.webhookUrl = `${url}/api/github/webhooks`;
  const own = { HOST: "127.0.0.1", PORT: `${port}`, LOG_FORMAT: "json" };
  const server = await start("serve", "Listening on", home, { ...github.env, ...own, ...env });

  let reader = null;
  function store() {
    if (!reader?.database.open) {
      const database = new Sqlite(databaseFile(home), { fileMustExist: true });
      reader = { database, store: new JobStore(database) };
    }
    return reader.store;
  }
  const jobs = () => store().recent(5000);
  return {
    ...server,
    stop(signal) {
      reader?.database.close();
      return server.stop(signal);
    },
    url,
    jobs,
    evidenceOf: ({ id }) => store().get(id).evidence,
    idle: () =>
      eventually(() => expect(jobs().filter(({ state }) => state === "queued" || state === "running")).toEqual([])),
  };
}
