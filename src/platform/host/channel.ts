// The client of the host's protocol: one JSON request a line, answered in any order.
import type { Readable, Writable } from "node:stream";
import * as z from "zod";

const MAX_REPLY_LENGTH = 64 * 1024 * 1024;
const replySchema = z.object({
  id: z.number(),
  result: z.unknown().optional(),
  error: z.string().optional(),
  cause: z.enum(["disk-full", "outage"]).nullish(),
});

/** The host understood the request and could not do it. */
export class HostError extends Error {
  declare readonly cause: z.infer<typeof replySchema>["cause"];
}

/** The host ended before it answered. */
export class HostGone extends Error {}

export class HostChannel {
  private readonly waiting = new Map<number, { resolve: (result: unknown) => void; reject: (error: Error) => void }>();
  private nextId = 1;
  private failure?: Error;

  constructor(
    private readonly input: Writable,
    output: Readable,
  ) {
    let partial = "";
    output.setEncoding("utf8").on("data", (chunk: string) => {
      const lines = chunk.split("\n");
      lines[0] = partial + lines[0];
      partial = lines.pop() ?? "";
      for (const line of lines) this.receive(line);
      if (partial.length <= MAX_REPLY_LENGTH) return;
      partial = "";
      this.fail(new HostGone("its reply was too large"));
    });
  }

  get pending(): number {
    return this.waiting.size;
  }

  get failed(): boolean {
    return this.failure !== undefined;
  }

  async ask<T>(request: object, schema: z.ZodType<T>): Promise<T> {
    if (this.failure) throw this.failure;
    const id = this.nextId++;
    const reply = new Promise<unknown>((resolve, reject) => this.waiting.set(id, { resolve, reject }));
    this.input.write(`${JSON.stringify({ ...request, id })}\n`);
    return schema.parse(await reply);
  }

  fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.values()) reject(error);
    this.waiting.clear();
  }

  private receive(line: string): void {
    try {
      const { id, result, error, cause } = replySchema.parse(JSON.parse(line));
      const waiter = this.waiting.get(id);
      this.waiting.delete(id);
      if (error === undefined) waiter?.resolve(result);
      else waiter?.reject(new HostError(error, { cause }));
    } catch {
      // Credential providers print to the same stream.
    }
  }
}
