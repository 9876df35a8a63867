// A runner does the tasks of its own queue. It has no GitHub key and no store: all that it needs comes through Redis.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { Worker } from "bullmq";
import type { Redis } from "ioredis";
import * as z from "zod";
import { runTool } from "../../features/tool.js";
import { forgetRepository } from "../../platform/cache/disk-budget.js";
import { keptFileSchema } from "../../platform/cache/kept-files.js";
import { Repository } from "../../platform/git/repository.js";
import { refsSchema } from "../../platform/git/transfer.js";
import { InputError } from "../../platform/support/errors.js";
import { unlessAborted } from "../../platform/support/pace.js";
import type { Settings } from "../../platform/support/settings.js";
import type { Toolchain } from "../../platform/toolchain.js";
import { type ToolContext, taskNamed } from "../../tools/registry.js";
import type { Log } from "../queue.js";
import { TaskChannel } from "./channel.js";
import { describeMachine } from "./pool.js";
import {
  failureOf,
  HEARTBEAT_MS,
  type Order,
  orderSchema,
  outcomeSchema,
  PREFIX,
  REMOVED,
  type TaskResult,
  unwrap,
} from "./protocol.js";
import { connect } from "./redis.js";
import { announce, withdraw } from "./roster.js";

export class RunnerProcess {
  private readonly id = randomUUID();
  private readonly redis: Redis;
  private readonly worker: Worker;
  private readonly clock: NodeJS.Timeout;
  /** The repositories that this runner has already deleted, with the time of each removal. */
  private forgotten = new Map<string, number>();
  private readonly underway = new Map<AbortController, Promise<unknown>>();

  constructor(
    url: string,
    private readonly settings: Settings,
    private readonly toolchain: Toolchain,
    private readonly log: Log,
  ) {
    this.redis = connect(url, log);
    // Tasks stop when the connection is lost, because the coordinator sends them again.
    this.redis.on("close", () => this.interrupt());
    const options = { connection: this.redis, prefix: PREFIX, concurrency: settings.jobs, maxStalledCount: 0 };
    this.worker = new Worker(this.id, ({ id = "", data }) => this.attempt(id, orderSchema.parse(data)), options);
    // The connection logs its own errors.
    this.worker.on("error", () => {});
    const name = `${hostname()}:${process.pid}`;
    const beat = (): void => {
      if (this.redis.status !== "ready") return;
      announce(this.redis, { ...describeMachine(settings, toolchain), id: this.id, name }).catch(() => {});
      this.dropRemoved().catch((err: unknown) =>
        log.error({ err }, "The data of a removed repository could not be deleted"),
      );
    };
    this.redis.on("ready", beat);
    this.clock = setInterval(beat, HEARTBEAT_MS);
  }

  /** Leaves the roster and interrupts its tasks, which the coordinator then gives to another runner. */
  async stop(): Promise<void> {
    clearInterval(this.clock);
    const leaving = Promise.allSettled([withdraw(this.redis, this.id), this.worker.close(true)]);
    await unlessAborted(leaving, AbortSignal.timeout(2000)).catch(() => {});
    this.interrupt();
    await Promise.allSettled(this.underway.values());
    this.redis.disconnect();
  }

  private async dropRemoved(): Promise<void> {
    const listed = await this.redis.get(REMOVED).catch(() => null);
    const removed = z.array(z.tuple([z.string(), z.number()])).parse(JSON.parse(listed ?? "[]"));
    const due = removed.filter(([key, at]) => this.forgotten.get(key) !== at);
    this.forgotten = new Map(removed);
    for (const [key] of due) await forgetRepository(this.settings.home, key);
  }

  private interrupt(): void {
    for (const stopping of this.underway.keys()) stopping.abort();
  }

  /** A task's failure is returned as its result. This throws only if the task was interrupted. */
  private async attempt(id: string, order: Order): Promise<TaskResult> {
    const stopping = new AbortController();
    const channel = new TaskChannel(this.redis, id, "runner", stopping.signal);
    const check = async (): Promise<void> => void ((await channel.isWanted()) || stopping.abort());
    const watching = setInterval(() => check().catch(() => {}), HEARTBEAT_MS);
    const fields = { job: order.job, task: order.task };
    const work = unlessAborted(check(), stopping.signal).then(() => this.perform(order, channel, stopping.signal));
    this.underway.set(stopping, work);
    try {
      const value = await work;
      stopping.signal.throwIfAborted();
      this.log.info(fields, "Done");
      return { value };
    } catch (error) {
      stopping.signal.throwIfAborted();
      if (!(error instanceof InputError)) this.log.error({ ...fields, err: error }, "The task failed");
      return failureOf(error);
    } finally {
      clearInterval(watching);
      this.underway.delete(stopping);
    }
  }

  private async perform(order: Order, channel: TaskChannel, signal: AbortSignal): Promise<unknown> {
    const { toolchain } = this;
    const settings = { ...this.settings, github: order.github };
    // One exchange at a time, or a line of progress could land amid a file's bytes.
    let line: Promise<unknown> = Promise.resolve();
    function inTurn<T>(exchange: () => Promise<T>): Promise<T> {
      const result = line.then(() => unlessAborted(exchange(), signal));
      line = result.catch(() => {});
      return result;
    }
    const copy = (key: string): Promise<Repository> =>
      Repository.copy(settings.home, key, async (has) => {
        await channel.send({ kind: "repository", has });
        return {
          refs: refsSchema.parse(unwrap(outcomeSchema.parse(await channel.receive()))),
          pack: channel.receiveBytes(),
        };
      });
    let opened: Promise<Repository> | undefined;
    const { project } = order;
    const context: ToolContext = {
      ...{ settings, toolchain, signal, allowedPackages: order.allowedPackages, deferBuilds: order.deferBuilds },
      project: project && {
        name: project.name,
        key: project.key,
        pull: project.pull,
        open: () => (opened ??= inTurn(() => copy(project.key))),
      },
      progress: (said) => void inTurn(() => channel.send({ kind: "progress", line: said })).catch(() => {}),
      knowledge: () => Promise.reject(new Error("A runner has no store.")),
      keep: (files) =>
        inTurn(async () => {
          await channel.send({ kind: "files", names: files.map(([name]) => name) });
          for (const [, content] of files) await channel.sendBytes([content]);
          return z.array(keptFileSchema).parse(await channel.receive());
        }),
    };
    return toolchain
      .doWork(signal, () => runTool(taskNamed(order.task), order.report, order.options, context))
      .finally(() => line);
  }
}
