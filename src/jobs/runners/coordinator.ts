// Sends tasks to runners over BullMQ. Redis holds nothing that matters: a task that is lost there is sent again.
import { randomUUID } from "node:crypto";
import { Queue as BullQueue } from "bullmq";
import type { Redis } from "ioredis";
import { LRUCache } from "lru-cache";
import type { Task, TaskContext } from "../../features/tool.js";
import { DAY_MS } from "../../platform/cache/evict.js";
import { unlessAborted } from "../../platform/support/pace.js";
import type { Report } from "../../report/report.js";
import type { Log } from "../queue.js";
import { TaskChannel } from "./channel.js";
import { type Assignment, Placement } from "./placement.js";
import type { RunnerPool, TaskInfo } from "./pool.js";
import {
  HEARTBEAT_MS,
  type Order,
  outcomeSchema,
  PREFIX,
  REMOVED,
  type Runner,
  type TaskResult,
  unwrap,
} from "./protocol.js";
import { connect } from "./redis.js";
import { readRoster } from "./roster.js";
import { serveRunner } from "./serve-runner.js";

const MAX_LOSSES = 3;
const KEPT = { age: 600 };

export class Coordinator implements RunnerPool {
  private readonly redis: Redis;
  private readonly placement = new Placement();
  private readonly queues = new Map<string, BullQueue>();
  /** Repositories that the runners must forget. The list is sent on every heartbeat, since Redis may restart. */
  private readonly removed = new LRUCache<string, number>({ max: 1000, ttl: DAY_MS });
  private readonly clock: NodeJS.Timeout;

  constructor(
    url: string,
    private readonly log: Log,
  ) {
    this.redis = connect(url, log);
    // After a lost connection nobody knows what reached Redis, so every task under way starts again.
    this.redis.on("close", () => this.placement.update([]));
    this.clock = setInterval(() => this.refreshRunners().catch(() => {}), HEARTBEAT_MS);
  }

  capacity(): number {
    return this.runners().reduce((sum, { slots }) => sum + slots, 0);
  }

  runners(): Runner[] {
    return this.placement.runners;
  }

  dispatchFor(info: TaskInfo): TaskContext["dispatch"] {
    return (task, report, options, context) => this.dispatch(info, task, report, options, context);
  }

  forget(projectKey: string): void {
    this.removed.set(projectKey, Date.now());
  }

  async close(): Promise<void> {
    clearInterval(this.clock);
    // The ping waits for the last leases to be deleted, so that the runners stop at once.
    if (this.redis.status === "ready")
      await unlessAborted(this.redis.ping(), AbortSignal.timeout(1000)).catch(() => {});
    this.redis.disconnect();
  }

  private async refreshRunners(): Promise<void> {
    if (this.redis.status !== "ready") return;
    const removed = [...this.removed.entries()];
    if (removed.length > 0) await this.redis.set(REMOVED, JSON.stringify(removed), "PX", 30 * DAY_MS);
    const { present, departed } = await readRoster(this.redis);
    this.placement.update(present);
    for (const id of departed) {
      const queue = this.queueOf(id);
      this.queues.delete(id);
      await queue.obliterate({ force: true }).finally(() => queue.close());
    }
  }

  private queueOf(id: string): BullQueue {
    let queue = this.queues.get(id);
    if (!queue) {
      queue = new BullQueue(id, { connection: this.redis, prefix: PREFIX });
      // The connection logs its own errors.
      queue.on("error", () => {});
      this.queues.set(id, queue);
    }
    return queue;
  }

  private async dispatch(
    { job, priority, projectKey }: TaskInfo,
    task: Task,
    report: Report,
    options: unknown,
    context: TaskContext,
  ): Promise<unknown> {
    const { project, allowedPackages, deferBuilds, settings, signal } = context;
    const order: Order = {
      ...{
        job,
        task: task.name,
        report,
        options,
        allowedPackages: [...allowedPackages],
        github: settings.github,
        deferBuilds,
      },
      project: project && projectKey ? { key: projectKey, name: project.name, pull: project.pull } : undefined,
    };
    const platform = /\b(arm64|aarch64)\b/i.test(`${report.title} ${report.body}`) ? "linux-arm64" : "linux-x64";
    const words = Object.values(Object(options)).flat().map(String);
    for (let losses = 1; ; losses++) {
      const place = await this.placement.take({ priority, alone: task.alone ?? false, platform, words }, signal);
      const outcome = await this.runAt(place, order, context).finally(place.release);
      if (outcome) return unwrap(outcome);
      this.log.info({ job, runner: place.runner.name }, "A task was lost with its runner or with Redis");
      if (losses === MAX_LOSSES)
        throw new Error(`The task was lost ${MAX_LOSSES} times, with its runner or with Redis.`);
    }
  }

  /** Runs the task on one runner. Undefined if the task was lost with the runner or with Redis. */
  private async runAt(
    { runner, gone }: Assignment,
    order: Order,
    context: TaskContext,
  ): Promise<TaskResult | undefined> {
    const id = randomUUID();
    const signal = AbortSignal.any([gone, ...(context.signal ? [context.signal] : [])]);
    const channel = new TaskChannel(this.redis, id, "coordinator", signal);
    const renewing = setInterval(() => channel.want().catch(() => {}), HEARTBEAT_MS);
    const queue = this.queueOf(runner.id);
    async function follow(): Promise<TaskResult | undefined> {
      await channel.want();
      await queue.add(order.task, order, { jobId: id, removeOnComplete: KEPT, removeOnFail: KEPT });
      for (;;) {
        const state = await queue.getJobState(id);
        await serveRunner(channel, { ...context, signal });
        if (state === "failed" || state === "unknown") return undefined;
        if (state === "completed") return outcomeSchema.safeParse((await queue.getJob(id))?.returnvalue).data;
        await channel.pause();
      }
    }
    try {
      return await unlessAborted(follow(), signal);
    } catch (error) {
      context.signal?.throwIfAborted();
      if (gone.aborted) return undefined;
      throw error;
    } finally {
      clearInterval(renewing);
      Promise.all([channel.close(), queue.remove(id)]).catch(() => {});
    }
  }
}
