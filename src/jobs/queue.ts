// Runs stored jobs in this process, and tries again those that fail.
import type { Job, JobStore, NewJob } from "../store/jobs.js";
import { describeError } from "../support/errors.js";

export const MOST_ATTEMPTS = 4;
const QUICK_JOBS = 4;
const POLL_MS = 500;

export interface JobHandler {
  /** Returns a note on what was done. */
  run(job: Job, signal: AbortSignal): Promise<string>;
  /** Called once, when the last attempt has failed. */
  giveUp(job: Job): Promise<void>;
}

export interface Log {
  info(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

/** Nothing is wrong with the job: it has to wait, and the attempt does not count. */
export class RetryLater extends Error {
  constructor(
    message: string,
    readonly delayMs: number,
  ) {
    super(message);
  }
}

/** Trying again would not help. */
export class Hopeless extends Error {}

export interface QueueOptions {
  store: JobStore;
  handler: JobHandler;
  log: Log;
  /** How many jobs may have sandbox work under way, which changes as runners come and go. */
  sandboxJobs: () => number;
  /** The wait before the second attempt. It grows fivefold each time. */
  backoffMs?: number;
}

interface Running {
  pool: NewJob["pool"];
  work: Promise<void>;
  cancelling: AbortController;
}

export class Queue {
  private readonly running = new Map<number, Running>();
  private readonly stopping = new AbortController();
  private poll?: NodeJS.Timeout;

  constructor(private readonly options: QueueOptions) {}

  start(): void {
    const resumed = this.options.store.recover();
    if (resumed > 0) this.options.log.info({ resumed }, "Resuming interrupted jobs");
    this.poll = setInterval(() => this.pump(), POLL_MS);
    this.pump();
  }

  /** The jobs are on disk when this returns. */
  add(jobs: NewJob[]): void {
    if (this.options.store.add(jobs) > 0) setImmediate(() => this.pump());
  }

  /** Interrupts what is running and leaves it for the next start. */
  async stop(): Promise<void> {
    clearInterval(this.poll);
    this.stopping.abort();
    await Promise.all([...this.running.values()].map(({ work }) => work));
  }

  /** Ends a job for good, and waits until it has stopped. False where it had ended already. */
  async cancel(id: number): Promise<boolean> {
    if (!this.options.store.cancel(id)) return false;
    this.running.get(id)?.cancelling.abort();
    await this.running.get(id)?.work;
    return true;
  }

  private pump(): void {
    if (!this.poll || this.stopping.signal.aborted) return;
    const { store, log, sandboxJobs } = this.options;
    const report = (error: unknown): void => log.error({ err: error }, "The job store failed");
    try {
      for (const [pool, size] of [
        ["quick", QUICK_JOBS],
        ["sandbox", sandboxJobs()],
        ["sync", 2],
        ["background", 1],
      ] as const) {
        while ([...this.running.values()].filter((other) => other.pool === pool).length < size) {
          const job = store.claim(pool);
          if (!job) break;
          const cancelling = new AbortController();
          const work = this.attempt(job, cancelling.signal)
            .catch(report)
            .finally(() => {
              this.running.delete(job.id);
              this.pump();
            });
          this.running.set(job.id, { pool, work, cancelling });
        }
      }
    } catch (error) {
      report(error);
    }
  }

  private async attempt(job: Job, cancelled: AbortSignal): Promise<void> {
    const { store, handler, log, backoffMs = 2000 } = this.options;
    // Each job has its own signal, because a job listens to it once for every run that it has under way.
    const signal = AbortSignal.any([this.stopping.signal, cancelled]);
    try {
      if (job.attempts > MOST_ATTEMPTS) throw new Error("The process ended during every attempt.");
      const note = await handler.run(job, signal);
      store.finish(job.id, "done", note);
      log.info({ job: job.id }, note);
    } catch (error) {
      if (cancelled.aborted) return;
      const note = describeError(error);
      if (signal.aborted) return store.postpone(job.id, 0, "Interrupted", true);
      if (error instanceof RetryLater) return store.postpone(job.id, error.delayMs, note, true);
      log.error({ job: job.id, attempt: job.attempts, err: error }, "The job failed");
      if (error instanceof Hopeless) return store.finish(job.id, "failed", note);
      if (job.attempts < MOST_ATTEMPTS) return store.postpone(job.id, backoffMs * 5 ** (job.attempts - 1), note, false);
      await handler
        .giveUp(job)
        .catch((failure: unknown) => log.error({ job: job.id, err: failure }, "The failure could not be reported"));
      store.finish(job.id, "failed", note);
    }
  }
}
