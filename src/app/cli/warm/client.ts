// Hands a command to the background process, whose compiler and sandboxes are warm, and relays its output.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { bundled } from "../../../platform/support/paths.js";
import { identity, REPLY, SERVE, socketPath } from "./protocol.js";

/** Standard input and other open files cannot be handed over. A batch or a build gains nothing. */
const STAYS_HERE = /^(-$|--batch|--repo)|(^|=)\/(dev|proc)\//;

/** Returns the exit code, or undefined where the caller has to run the command itself. */
export async function runWarm(argv: string[]): Promise<number | undefined> {
  const isOff = process.platform !== "linux" || !/^([1-9]\d*)?$/.test(process.env.REPROBOT_KEEP_WARM ?? "");
  const socket = isOff || argv.some((word) => STAYS_HERE.test(word)) ? undefined : socketPath();
  if (!socket) return undefined;
  let answer = await call(socket, argv);
  if (answer === "absent") {
    rmSync(socket, { force: true });
    await startServer();
    answer = await call(socket, argv);
  }
  return typeof answer === "number" ? answer : undefined;
}

async function startServer(): Promise<void> {
  const server = spawn(process.execPath, [bundled("bin/reprobot.js"), SERVE], {
    cwd: "/",
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  // It prints a line once it listens.
  await Promise.race([once(server.stdout, "data"), once(server, "close")]).catch(() => {});
  server.stdout.destroy();
  server.unref();
}

async function call(socketFile: string, argv: string[]): Promise<number | "absent" | "busy"> {
  const { stdout, stderr, env } = process;
  const [out, err] = [stdout, stderr].map((stream) => ({
    isTTY: stream.isTTY === true,
    columns: stream.columns,
    colors: stream.isTTY === true && stream.hasColors(),
  }));
  const socket = connect(socketFile);
  socket.write(
    `${JSON.stringify({ identity: identity(), argv, env, cwd: process.cwd(), stdout: out, stderr: err })}\n`,
  );
  let isAccepted = false;
  try {
    for await (const line of createInterface({ input: socket })) {
      const [kind, rest] = [line.slice(0, 1), line.slice(1)];
      if (kind === REPLY.busy) return "busy";
      if (kind === REPLY.exit) return Number(rest);
      if (kind !== REPLY.accepted) (kind === REPLY.stdout ? stdout : stderr).write(Buffer.from(rest, "base64"));
      // The reader may go away, as `head` does.
      else stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));
      isAccepted = true;
    }
  } catch {
    // Nothing listens there, or the process has died.
  } finally {
    socket.destroy();
  }
  if (!isAccepted) return "absent";
  stderr.write("error: Reprobot's background process ended early. Try again, or set REPROBOT_KEEP_WARM=0.\n");
  return 1;
}
