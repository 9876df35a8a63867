// Names how a run ended.
import { constants } from "node:os";
import type { Activity } from "../../platform/sandbox/activity.js";
import { isStarved } from "../../platform/sandbox/activity.js";
import type { SandboxResult } from "../../platform/sandbox/run.js";
import { clip, firstLine } from "../../platform/support/text.js";
import type { Execution, Outcome, Stall, Thrown } from "../observation.js";

const RUNTIME_MESSAGE =
  /^(Unhandled exception\.|Stack overflow\.|Fatal error\.|Process terminated\.|Out of memory\.|No usable version of (the )?libssl)/m;

const MISSING_LIBRARIES: [RegExp, string][] = [
  [/No usable version of (the )?libssl/, "needs OpenSSL 1.x, which this machine lacks"],
  [/Couldn't find a valid ICU package/, "needs ICU, which it cannot find on this machine"],
];

export function interpret(result: SandboxResult, version: string, timeMs: number): Execution {
  const records = result.report.split("\x1e").map((record) => record.split("\0"));
  const [thrown, ...inner] = records
    .filter(([kind]) => kind === "exception")
    .slice(0, 8)
    .map(([, type = "", message = "", stack = ""]) => ({ type, message, stack }));
  const died = result.exitCode !== undefined && result.exitCode > 128 && signalName(result.exitCode) !== undefined;
  const cut = (died || thrown ? RUNTIME_MESSAGE.exec(result.stderr)?.index : undefined) ?? result.stderr.length;
  const said = result.stderr.slice(cut);
  const responses = records
    .filter(([kind]) => kind === "response")
    .slice(0, 20)
    .map(([, request = "", status, body = ""]) => ({ request, status: Number(status) || 0, body }));
  const base = {
    output: result.stdout + result.stderr.slice(0, cut),
    exitCode: result.exitCode,
    durationMs: result.durationMs,
    ...(responses.length > 0 && { responses }),
  };
  const exception = thrown && { ...thrown, inner };

  const missing = died ? MISSING_LIBRARIES.find(([pattern]) => pattern.test(result.stderr)) : undefined;
  if (missing) return { ...base, outcome: "cannot-run", detail: missing[1] };
  // The first record is written before any of the program's code runs, so it cannot be forged.
  const reported = records[0]?.[0] === "version" ? records[0][1] : undefined;
  const waits = records.findLast(([kind]) => kind === "waits")?.[1];
  const stall = result.activity && stallOf(result.activity, timeMs, waits);
  if (stall === "starved") return { ...base, outcome: "timeout", stall };
  if (reported !== version.split("-")[0]) {
    const detail = reported
      ? `reported itself as ${clip(reported, 40)}`
      : `did not start: ${firstLine(result.stderr) || result.breach || "no reason given"}`;
    return { ...base, output: "", outcome: "cannot-run", detail };
  }
  if (result.breach) return { ...base, outcome: result.breach, exception, stall };
  if (exception && result.exitCode !== 0) return { ...base, outcome: limitHit(exception) ?? "exception", exception };
  if (said.startsWith("Out of memory.")) return { ...base, outcome: "out-of-memory" };
  if (!died && result.exitCode !== undefined) return { ...base, outcome: "ok" };
  return { ...base, outcome: "crash", detail: clip(said.trim(), 8000) || `Killed by ${signalName(result.exitCode)}` };
}

/** `waits` is the start-up hook's last word on whether any wait has a time-out. Without it, a wait shows nothing. */
function stallOf(activity: Activity, timeMs: number, waits: string | undefined): Stall {
  const { elapsedMs, cpuMs, outputBytes } = activity.recent;
  if (isStarved(activity, timeMs)) return "starved";
  if (outputBytes > 0) return "progressing";
  // The hook itself takes a little.
  if (cpuMs < 0.1 * elapsedMs) return waits === "untimed" ? "blocked" : "waiting";
  return activity.cpuMs >= 0.5 * timeMs ? "busy" : "waiting";
}

/** A program may meet the kernel's limit and be gone before the watchdog looks. */
function limitHit(exception: Thrown): Outcome | undefined {
  for (const { type, message } of [exception, ...exception.inner]) {
    if (type === "System.OutOfMemoryException") return "out-of-memory";
    if (type === "System.IO.IOException" && /No space left on device|the disk was full/.test(message)) {
      return "disk-limit";
    }
    if (type.endsWith(".Win32Exception") && message.includes("Resource temporarily unavailable")) {
      return "process-limit";
    }
  }
  return undefined;
}

// A shell reports death by signal N as 128 + N. These are the signals that a fault raises.
const FATAL_SIGNALS = ["SIGILL", "SIGTRAP", "SIGABRT", "SIGBUS", "SIGFPE", "SIGKILL", "SIGSEGV", "SIGSYS"] as const;

function signalName(exitCode = 128 + constants.signals.SIGKILL): string | undefined {
  return FATAL_SIGNALS.find((name) => constants.signals[name] === exitCode - 128);
}
