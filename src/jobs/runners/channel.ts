// The messages and bytes of one task between the coordinator and a runner, over one Redis list each way.
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { MIB } from "../../platform/sandbox/spec.js";
import { POLL_MS, PREFIX, SILENCE_MS } from "./protocol.js";

export const CHUNK_BYTES = 4 * MIB;
// A sender pauses while this many chunks wait, so that Redis never holds a whole large repository.
const MAX_WAITING = 8;
const FORGOTTEN_S = 3600;

export class TaskChannel {
  private readonly lease: string;
  private readonly outgoing: string;
  private readonly incoming: string;

  constructor(
    private readonly redis: Redis,
    task: string,
    side: "coordinator" | "runner",
    private readonly signal: AbortSignal,
  ) {
    const key = (part: string): string => `${PREFIX}:task:${task}:${part}`;
    this.lease = key("wanted");
    this.outgoing = key(side === "runner" ? "up" : "down");
    this.incoming = key(side === "runner" ? "down" : "up");
  }

  /** Renews the task's lease. If the coordinator stops doing so, whatever the cause, the runner stops the task. */
  async want(): Promise<void> {
    await this.redis.set(this.lease, "1", "PX", SILENCE_MS);
  }

  async isWanted(): Promise<boolean> {
    return (await this.redis.exists(this.lease)) > 0;
  }

  async close(): Promise<void> {
    await this.redis.del(this.lease, this.outgoing, this.incoming);
  }

  send(message: unknown): Promise<void> {
    return this.push(Buffer.from(JSON.stringify(message)));
  }

  /** The next message, or undefined if none is waiting. */
  async poll(): Promise<unknown> {
    const item = await this.redis.lpop(this.incoming);
    return item === null ? undefined : JSON.parse(item);
  }

  async receive(): Promise<unknown> {
    return JSON.parse((await this.take()).toString());
  }

  /** Sends the bytes in chunks, and an empty chunk to mark their end. */
  async sendBytes(source: AsyncIterable<Buffer> | Buffer[]): Promise<void> {
    for await (const bytes of source)
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) await this.push(bytes.subarray(at, at + CHUNK_BYTES));
    await this.push(Buffer.alloc(0));
  }

  async *receiveBytes(): AsyncGenerator<Buffer> {
    for (let chunk = await this.take(); chunk.length > 0; chunk = await this.take()) yield chunk;
  }

  private async push(item: Buffer): Promise<void> {
    this.signal.throwIfAborted();
    const [length] = await Promise.all([
      this.redis.rpush(this.outgoing, item),
      this.redis.expire(this.outgoing, FORGOTTEN_S),
    ]);
    for (let waiting = length; waiting > MAX_WAITING; waiting = await this.redis.llen(this.outgoing))
      await this.pause();
  }

  private async take(): Promise<Buffer> {
    for (;;) {
      const item = await this.redis.lpopBuffer(this.incoming);
      if (item) return item;
      await this.pause();
    }
  }

  pause(): Promise<void> {
    return sleep(POLL_MS, undefined, { signal: this.signal });
  }
}
