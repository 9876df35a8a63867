// One sandboxed process of ours that answers requests, such as the compiler.
import { sandboxFailure } from "../sandbox/run.js";
import { Sandbox } from "../sandbox/sandbox.js";
import type { SandboxSpec } from "../sandbox/spec.js";
import { firstLine } from "../support/text.js";
import { HostChannel, HostGone } from "./channel.js";

export class HostProcess {
  readonly channel: HostChannel;
  private readonly sandbox: Sandbox;

  constructor(spec: SandboxSpec) {
    this.sandbox = new Sandbox(spec);
    this.channel = new HostChannel(this.sandbox.stream(0), this.sandbox.stream(1));
    let stderr = "";
    this.sandbox.stream(2).on("data", (chunk: Buffer) => {
      if (stderr.length < 2000) stderr += chunk.toString();
    });
    this.sandbox.stream(3).resume();
    this.sandbox.ended.then(
      ({ started, breach }) =>
        this.channel.fail(started ? new HostGone(breach ?? firstLine(stderr)) : sandboxFailure(stderr)),
      (error: Error) => this.channel.fail(error),
    );
  }

  get memoryBytes(): number {
    return this.sandbox.usage.memoryBytes + this.sandbox.usage.mappedBytes;
  }

  get ended(): Promise<unknown> {
    return this.sandbox.ended.catch(() => {});
  }

  async stop(): Promise<void> {
    this.sandbox.stop();
    await this.ended;
  }
}
