// Runs one of the SDK's commands outside the sandbox, on our own files.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { currentWork } from "./work.js";

// The kernel sends TERM when this process dies, however it dies. The shell then ends the command's whole group.
const GUARD = ["--pdeathsig", "TERM", "sh", "-c", 'trap "kill -KILL 0" TERM; "$@" & wait $!', "sh"];

export interface Finished {
  ok: boolean;
  output: string;
}

export async function runDotnet(dotnet: string, args: string[], cwd: string, timeMs: number): Promise<Finished> {
  const { signal } = currentWork();
  const env = { ...process.env, DOTNET_CLI_TELEMETRY_OPTOUT: "1", DOTNET_NOLOGO: "1" };
  const child = spawn("setpriv", [...GUARD, dotnet, ...args], {
    ...{ cwd, env, signal, timeout: timeMs, detached: true },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stderr, child.stdout]) stream.on("data", (chunk: Buffer) => (output += chunk));
  const [code] = await once(child, "close");
  return { ok: code === 0, output: child.killed ? `It did not end within ${timeMs / 60_000} minutes.` : output.trim() };
}
