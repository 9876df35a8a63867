// The background process: runs its user's commands one at a time, as if each were a process of its own.
import { once } from "node:events";
import { statSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import * as z from "zod";
import { findSdk } from "../../../platform/host/sdk.js";
import { readSettings } from "../../../platform/support/settings.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { takeHeadStart } from "../head-start.js";
import { identity, REPLY, socketPath } from "./protocol.js";

const streamSchema = z.object({ isTTY: z.boolean(), columns: z.number().optional(), colors: z.boolean() });
const requestSchema = z.object({
  identity: z.string(),
  argv: z.array(z.string()),
  env: z.record(z.string(), z.string()),
  cwd: z.string(),
  stdout: streamSchema,
  stderr: streamSchema,
});
type Request = z.infer<typeof requestSchema>;

/** Ending the process is how it stops, since its sandboxes die with it. */
export async function serveWarm(): Promise<void> {
  const [file, own] = [socketPath(), identity()];
  const idleMs = 1000 * readSettings().keepWarmSeconds;
  const toolchain = await takeHeadStart({ longLived: true, idleMs });
  if (!file || !toolchain) process.exit(1);
  let caller: Socket | undefined;
  let mounted = mountedFolders(toolchain);
  let idle = setTimeout(stop, idleMs);

  function stop(): never {
    server.close();
    process.exit(0);
  }

  const answer = async (socket: Socket): Promise<unknown> => {
    const [line] = await once(createInterface({ input: socket }), "line");
    const request = requestSchema.parse(JSON.parse(line));
    if (caller) return socket.end(`${REPLY.busy}\n`);
    if (request.identity !== own || mountedFolders(toolchain) !== mounted) stop();
    process.chdir(request.cwd);
    caller = socket;
    clearTimeout(idle);
    // The user has pressed Ctrl+C.
    socket.on("close", () => caller === socket && stop()).write(`${REPLY.accepted}\n`);
    adopt(request);
    const code = await toolchain.doWork(undefined, async () =>
      (await import("../program.js")).runProgram(request.argv),
    );
    process.chdir("/");
    [caller, mounted, idle] = [undefined, mountedFolders(toolchain), setTimeout(stop, idleMs)];
    return socket.end(`${REPLY.exit}${code}\n`);
  };

  const server = createServer((socket) => {
    socket.on("error", () => {});
    answer(socket).catch(() => socket.destroy());
  });
  await once(server.listen(file), "listening");
  process.stdout.write("ready\n");
  for (const name of ["stdout", "stderr"] as const) {
    const relay = new Writable({
      write(chunk: Buffer, _, done) {
        caller?.write(`${REPLY[name]}${chunk.toString("base64")}\n`);
        done();
      },
    });
    Object.defineProperty(process, name, { value: relay });
  }
}

/** Takes on the caller's environment and terminal. */
function adopt(request: Request): void {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, request.env);
  for (const name of ["stdout", "stderr"] as const) {
    const { colors, ...terminal } = request[name];
    Object.assign(process[name].removeAllListeners("error"), terminal, { hasColors: () => colors });
  }
}

/** The compiler has these mounted, so it cannot serve once the data folder was made anew or the SDK updated. */
function mountedFolders({ packages }: Toolchain): string {
  return JSON.stringify([findSdk(), statSync(packages.root, { throwIfNoEntry: false })?.ino]);
}
