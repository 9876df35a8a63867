// A sandbox that stays between commands, for builds whose files are too many to carry out and in again.
import { sandboxFailure } from "./run.js";
import { Sandbox } from "./sandbox.js";
import { MIB, type SandboxSpec } from "./spec.js";

const MAX_OUTPUT = 1024 * MIB;

// A request is a line of two sizes, a script and its input. An answer is a line of status and size, and the output.
// What a script leaves running is ended, so that it cannot disturb a measurement.
const LOOP = `while read -r script input; do
  head -c "$script" >/tmp/.script; head -c "$input" >/tmp/.input
  setsid sh -e /tmp/.script </tmp/.input >/tmp/.output 2>&1 &
  wait $!; status=$?; kill -9 -$! 2>/dev/null
  size=$(wc -c </tmp/.output); echo "$status $size"; head -c "$size" /tmp/.output; rm -f /tmp/.input /tmp/.output
done`;

export type ShellReply = { status: number; output: Buffer } | { stopped: string };

export class Shell {
  private readonly sandbox: Sandbox;
  private readonly chunks: AsyncIterator<Buffer>;
  private errors = "";

  constructor(private readonly spec: Omit<SandboxSpec, "command">) {
    this.sandbox = new Sandbox({ ...spec, command: ["sh", "-c", LOOP] });
    this.sandbox.ended.catch(() => {});
    this.chunks = this.sandbox.stream(1)[Symbol.asyncIterator]();
    this.sandbox.stream(2).on("data", (chunk: Buffer) => {
      if (this.errors.length < 2000) this.errors += chunk;
    });
    for (const unused of [3, 6]) this.sandbox.stream(unused).resume();
  }

  /** One at a time. After `stopped`, the shell is gone. */
  async run(script: string, input: Buffer = Buffer.alloc(0), signal?: AbortSignal): Promise<ShellReply> {
    signal?.throwIfAborted();
    const stop = (): void => this.sandbox.stop();
    const timer = setTimeout(() => this.sandbox.stop("timeout"), this.spec.limits.timeMs);
    signal?.addEventListener("abort", stop);
    try {
      this.sandbox.stream(0).write(`${Buffer.byteLength(script)} ${input.length}\n${script}`);
      this.sandbox.stream(0).write(input);
      const answer = await this.read().catch(() => undefined);
      if (answer) return answer;
      await this.close();
      const { started, breach } = await this.sandbox.ended;
      signal?.throwIfAborted();
      if (!started) throw sandboxFailure(this.errors);
      return { stopped: breach ?? "it broke off" };
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
    }
  }

  async close(): Promise<void> {
    this.sandbox.stop();
    this.sandbox.stream(1).destroy();
    await this.sandbox.ended.catch(() => {});
  }

  /** Undefined where the sandbox ends first, or does not keep to the form. */
  private async read(): Promise<ShellReply | undefined> {
    const parts: Buffer[] = [];
    let received = 0;
    for (let next = await this.chunks.next(); !next.done; next = await this.chunks.next()) {
      parts.push(next.value);
      received += next.value.length;
      const start = Buffer.concat(parts.slice(0, 32), Math.min(received, 32)).toString("latin1");
      const [line, status, size] = /^(\d{1,3}) (\d{1,12})\n/.exec(start) ?? [];
      if (line ? Number(size) > MAX_OUTPUT : received >= 32) return undefined;
      if (line && received >= line.length + Number(size))
        return { status: Number(status), output: Buffer.concat(parts).subarray(line.length) };
    }
    return undefined;
  }
}
