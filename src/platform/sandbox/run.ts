import { SetupError } from "../support/errors.js";
import { firstLine } from "../support/text.js";
import type { Activity } from "./activity.js";
import { ActivityLog, usedMs } from "./activity.js";
import { unpackTree } from "./archive.js";
import { FD } from "./command-line.js";
import { Sandbox, type SandboxExit } from "./sandbox.js";
import type { Spares } from "./spares.js";
import type { FileTree, SandboxSpec } from "./spec.js";

export interface SandboxResult extends SandboxExit {
  stdout: string;
  stderr: string;
  /** What the program wrote to descriptor 3. */
  report: string;
  /** What `collect` named, by paths relative to /work. Absent after a breach. */
  collected?: FileTree;
  durationMs: number;
  /** Processor time of all its processes, to the nearest 10 ms below. */
  cpuMs: number;
  /** Present where it was stopped at the time limit. */
  activity?: Activity;
}

export interface RunHooks {
  signal?: AbortSignal;
  /** Called while the program only waits, and so needs no core. */
  onIdle?: () => void;
  spares?: Spares;
}

const IDLE_AFTER_MS = 600;

/** Runs a command to its end, with no input, under every limit. */
export async function runSandboxed(
  spec: SandboxSpec,
  { signal, onIdle, spares }: RunHooks = {},
): Promise<SandboxResult> {
  signal?.throwIfAborted();
  const startedAt = performance.now();
  const sandbox = spares?.take(spec) ?? new Sandbox(spec);
  const stop = (): void => sandbox.stop();
  const { timeMs, graceMs = 0 } = spec.limits;
  const log = new ActivityLog();
  let outputBytes = 0;
  let activity: Activity | undefined;
  const sample = (): Activity => log.add(performance.now() - startedAt, sandbox.threadTimes(), outputBytes);
  function atLimit(): void {
    activity = sample();
    if (activity.elapsedMs < timeMs + graceMs && graceMs > 0 && usedMs(activity) < timeMs)
      timer = setTimeout(atLimit, IDLE_AFTER_MS);
    else sandbox.stop("timeout");
  }
  let timer = setTimeout(atLimit, timeMs);
  let cpuTicks = -2;
  const idleWatch = setInterval(() => {
    if (Math.abs(sandbox.usage.cpuTicks - cpuTicks) <= 1) onIdle?.();
    cpuTicks = sandbox.usage.cpuTicks;
    sample();
  }, IDLE_AFTER_MS);
  signal?.addEventListener("abort", stop);
  sandbox.stream(0).end();

  let overflowed = false;
  function capture(fd: number, maxBytes: number): Buffer[] {
    const chunks: Buffer[] = [];
    let room = maxBytes;
    sandbox.stream(fd).on("data", (chunk: Buffer) => {
      if (room > 0) chunks.push(chunk.subarray(0, room));
      room -= chunk.length;
      if (fd <= 2) outputBytes += chunk.length;
      if (room >= 0) return;
      overflowed = true;
      sandbox.stop("output-limit");
    });
    return chunks;
  }
  const captured = [1, 2, FD.report].map((fd) => capture(fd, spec.limits.outputBytes));
  const archive = capture(FD.archive, spec.collect?.maxBytes ?? 0);

  const ending = await sandbox.ended.finally(() => {
    clearTimeout(timer);
    clearInterval(idleWatch);
    signal?.removeEventListener("abort", stop);
  });
  signal?.throwIfAborted();
  const [stdout = "", stderr = "", report = ""] = captured.map((chunks) => Buffer.concat(chunks).toString());
  if (!ending.started) throw sandboxFailure(stderr);
  let breach = ending.breach ?? (overflowed ? "output-limit" : undefined);
  const collected = spec.collect && !breach ? await unpackTree(Buffer.concat(archive), spec.collect) : undefined;
  if (spec.collect && !collected) breach ??= "output-limit";
  const durationMs = Math.round(performance.now() - startedAt);
  return {
    ...ending,
    breach,
    stdout,
    stderr,
    report,
    collected,
    durationMs,
    cpuMs: 10 * sandbox.usage.cpuTicks,
    ...(breach === "timeout" && { activity }),
  };
}

export function sandboxFailure(stderr: string): SetupError {
  const cause = firstLine(stderr) || "it gave no reason";
  return new SetupError("no-sandbox", `The sandbox did not start (${cause}).`, "Run `reprobot doctor`.");
}
