// The built `reprobot serve`, talking to the stand-in.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, vi } from "vitest";
import { openDatabase } from "../../src/store/database.js";
import { JobStore } from "../../src/store/jobs.js";
import { CLI } from "./cli.js";

export function eventually(check) {
  return vi.waitFor(check, { timeout: 120_000, interval: 50 });
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function serve(github, home, env = {}) {
  const port = await freePort();
  const child = spawn(process.execPath, [CLI, "serve"], {
    cwd: home,
    env: {
      ...process.env,
      ...github.env,
      REPROBOT_HOME: home,
      HOST: "127.0.0.1",
      PORT: `${port}`,
      LOG_FORMAT: "json",
      ...env,
    },
  });
  const closed = once(child, "close");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (log += chunk));
  await eventually(() => expect(log).toContain("Listening on"));
  github.webhookUrl = `http://127.0.0.1:${port}/api/github/webhooks`;

  function jobs() {
    const database = openDatabase(home);
    const found = new JobStore(database).recent(1000);
    database.close();
    return found;
  }
  return {
    jobs,
    log: () => log,
    idle: () =>
      eventually(() => expect(jobs().filter(({ state }) => state === "queued" || state === "running")).toEqual([])),
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}
