import { type ChildProcess, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import type { Duplex } from "node:stream";
import * as z from "zod";
import { hasCode } from "../support/errors.js";
import { commandLine, FD } from "./command-line.js";
import { isFlooded, lowerSession } from "./priority.js";
import type { Breach, SandboxSpec } from "./spec.js";
import type { ThreadTimes } from "./usage.js";
import { breachOf, measure, threadTimes, type Usage } from "./usage.js";

const WATCH_EVERY_MS = 50;
const infoSchema = z.object({ "child-pid": z.number().int().min(2) });

export interface SandboxExit {
  /** False when bubblewrap failed before the program could start. */
  started: boolean;
  /** 128 plus the signal's number for a signal. Undefined when the sandbox was stopped first. */
  exitCode?: number;
  breach?: Breach;
}

/** A running sandbox under the watchdog. When `ended` resolves, none of its processes is left. */
export class Sandbox {
  readonly ended: Promise<SandboxExit>;
  usage: Usage = { memoryBytes: 0, mappedBytes: 0, tasks: 0, cpuTicks: 0, diskFull: false };
  private readonly child: ChildProcess;
  private readonly ending: SandboxExit = { started: false };
  private readonly initPid: Promise<number | undefined>;
  private watchdog?: NodeJS.Timeout;
  private pid?: number;
  private stopping = false;
  private lowered = false;

  constructor(private readonly spec: SandboxSpec) {
    const { argv, inputs } = commandLine(spec);
    const [program = "", ...args] = argv;
    this.child = spawn(program, args, { env: {}, stdio: Array(FD.firstInput + inputs.length).fill("pipe") });
    // A broken pipe only means that the sandbox has gone, which `ended` reports.
    for (const stream of this.child.stdio) stream?.on("error", () => {});
    for (const [index, input] of inputs.entries())
      if (input !== undefined) this.stream(FD.firstInput + index).end(input);
    this.initPid = readInitPid(this.stream(FD.info));
    this.ended = new Promise<SandboxExit>((resolve, reject) => {
      this.child.on("error", reject).on("close", () => resolve(this.ending));
    }).finally(() => {
      this.stopping = true;
      clearInterval(this.watchdog);
    });
    this.supervise().catch(() => this.stop());
  }

  /** 0 to 2 are the standard streams; 3 is a side channel that the program may write to. */
  stream(fd: number): Duplex {
    return this.child.stdio.at(fd) as Duplex;
  }

  /** Starts a sandbox that waits for its program. False where it has ended meanwhile. */
  supply(program: Buffer | string): boolean {
    if (this.stopping || this.child.exitCode !== null || this.child.signalCode !== null) return false;
    this.stream(-1).end(program);
    return true;
  }

  /** Empty before the program has started and after it has ended. */
  threadTimes(): ThreadTimes {
    return this.pid && !this.stopping ? threadTimes(this.pid) : new Map();
  }

  stop(breach?: Breach): void {
    if (this.stopping) return;
    this.stopping = true;
    this.ending.breach = breach;
    // Killing the first process of a PID namespace kills the rest, and bubblewrap waits for that.
    void this.initPid.then((pid) => {
      try {
        if (pid && this.child.exitCode === null) process.kill(pid, "SIGKILL");
      } catch {
        this.child.kill("SIGKILL");
      }
    });
  }

  private async supervise(): Promise<void> {
    const control = this.stream(FD.control);
    const lines = createInterface({ input: control })[Symbol.asyncIterator]();
    // The supervisor writes two short lines. More means that the program has taken it over.
    let received = 0;
    control.on("data", (chunk: Buffer) => {
      received += chunk.length;
      if (received > 64) this.stop("output-limit");
    });
    // Before "ready", /proc/<pid>/root is still the host's.
    if ((await lines.next()).done) return;
    const pid = await this.initPid;
    this.ending.started = true;
    if (!pid || this.stopping) return this.stop();
    this.pid = pid;
    this.giveWay(pid);
    this.watchdog = setInterval(() => this.check(pid), WATCH_EVERY_MS);
    const exit = await lines.next();
    if (!exit.done && !this.stopping) {
      this.ending.exitCode = Number(exit.value);
      this.check(pid);
    }
    this.stop();
  }

  private giveWay(pid: number): void {
    this.lowered ||= isFlooded() && lowerSession(pid);
  }

  private check(pid: number): void {
    this.giveWay(pid);
    try {
      this.usage = measure(pid);
      const breach = breachOf(this.usage, this.spec.limits);
      if (breach) this.stop(breach);
    } catch (error) {
      // A sandbox that cannot be measured must not go on.
      if (!hasCode(error, "ENOENT", "ESRCH")) this.ending.started = false;
      this.stop();
    }
  }
}

/** Bubblewrap writes one flat object. Under root a shell keeps the stream open, so its end cannot be waited for. */
function readInitPid(info: Duplex): Promise<number | undefined> {
  let text = "";
  return new Promise<string>((resolve, reject) => {
    info.on("close", reject).on("data", (chunk: Buffer) => {
      text += chunk;
      if (text.includes("}")) resolve(text);
    });
  })
    .then((whole) => infoSchema.parse(JSON.parse(whole))["child-pid"])
    .catch(() => undefined);
}
