// A real redis-server on loopback, which keeps nothing on disk, and the built `reprobot runner`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect } from "vitest";
import { eventually, freePort, start } from "./server.js";

export async function startRedis(given) {
  const port = given ?? (await freePort());
  const password = "password-of-redis";
  const child = spawn("redis-server", [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--save",
    "",
    "--requirepass",
    password,
  ]);
  await once(child, "spawn");
  const closed = once(child, "close");
  let log = "";
  child.stdout.on("data", (chunk) => (log += chunk));
  await eventually(() => expect(log).toContain("Ready to accept connections"));
  return {
    port,
    password,
    env: { REDIS_URL: `redis://:${password}@127.0.0.1:${port}` },
    async stop() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}

export function startRunner(redis, home, env = {}) {
  return start("runner", "Waiting for work", home, { ...redis.env, ...env });
}
