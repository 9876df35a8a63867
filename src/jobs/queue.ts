// Runs stored jobs in this process, and tries again those that fail.
import { type Job, type JobStore, type NewJob, POOLS, type Pool } from "../platform/store/jobs.js";
import { describeError, Outage } from "../platform/support/errors.js";
import { within } from "../platform/support/work.js";
import { blamelessWait, MAX_ATTEMPTS, PermanentError, RetryLater } from "./failures.js";

const QUICK_JOBS = 4;
const POLL_MS = 500;
const BACKOFF_MS = 2000;
/** A pool whose waiting jobs see no start, end or progress for this long is stuck. */
const STUCK_MS = 15 * 60_000;

export interface JobHandler {
  /** Returns a note on what was done. */
  run(job: Job, signal: AbortSignal): Promise<string>;
  /** Called once, when the last attempt has failed. */
  giveUp(job: Job, error: unknown): Promise<void>;
  /** Called when an outage first delays the job. */
  delayed?(job: Job, outage: Outage): Promise<void>;
}

export interface Log {
  info(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

export interface QueueOptions {
  store: JobStore;
  handler: JobHandler;
  log: Log;
  /** How many jobs may have sandbox work under way, which changes as runners come and go. */
  sandboxJobs: () => number;
  /** The pools whose jobs this queue runs. The default is all. */
  pools?: Pool[];
  /** The wait before the second attempt. It grows fivefold each time. */
  backoffMs?: number;
}

type JobResult = "done" | "postponed" | "retried" | "failed" | "cancelled";
type Observer = (job: Job, outcome: JobResult, ms: number) => void;

interface Running {
  pool: Pool;
  work: Promise<void>;
  cancelling: AbortController;
}

export class Queue {
  private readonly running = new Map<number, Running>();
  private readonly stopping = new AbortController();
  private readonly movedAt = new Map<Pool, number>();
  private poll?: NodeJS.Timeout;
  private observer?: Observer;
  private pumping = false;

  constructor(private readonly options: QueueOptions) {}

  start(): void {
    const resumed = this.options.store.recover();
    if (resumed > 0) this.options.log.info({ resumed }, "Resuming interrupted jobs");
    for (const pool of this.options.pools ?? POOLS) this.noteProgress(pool);
    this.poll = setInterval(() => this.pump(true), POLL_MS);
    this.pump();
  }

  /** The jobs are on disk when this returns. */
  add(jobs: NewJob[]): void {
    if (this.options.store.add(jobs) > 0) this.pumpSoon();
  }

  /** Sets the function that is called at the end of each attempt. */
  observe(observer: Observer): void {
    this.observer = observer;
  }

  /** From now on, only jobs in these pools are started. */
  runOnly(pools: Pool[]): void {
    this.options.pools = pools;
  }

  noteProgress(pool: Pool): void {
    this.movedAt.set(pool, Date.now());
  }

  /** The pools whose waiting jobs have stopped moving. Builds and sweeps are not checked, since they may take hours. */
  stuckPools(now = Date.now()): Pool[] {
    return (["quick", "sandbox"] as const).filter(
      (pool) =>
        now - (this.movedAt.get(pool) ?? now) > STUCK_MS && this.options.store.backlog(pool, "queued").count > 0,
    );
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

  private pumpSoon(): void {
    if (this.pumping) return;
    this.pumping = true;
    setImmediate(() => {
      this.pumping = false;
      this.pump();
    });
  }

  private pump(mend = false): void {
    if (!this.poll || this.stopping.signal.aborted) return;
    const { store, log, sandboxJobs, pools = POOLS } = this.options;
    const sizes = {
      quick: QUICK_JOBS,
      sandbox: sandboxJobs(),
      sync: 2,
      background: 1,
      build: Math.ceil(sandboxJobs() / 4),
    };
    try {
      // Jobs that are marked as running, but are not, are recovered: a full disk may have kept their end from being
      // stored.
      if (mend) store.recover([...this.running.keys()]);
      for (const pool of pools) {
        while ([...this.running.values()].filter((other) => other.pool === pool).length < sizes[pool]) {
          const job = store.claim(pool);
          this.noteProgress(pool);
          if (!job) break;
          this.begin(job);
        }
      }
    } catch (error) {
      log.error({ err: error }, "The job store failed");
    }
  }

  private begin(job: Job): void {
    const [cancelling, startedAt] = [new AbortController(), performance.now()];
    // The new job starts with a clean context, so that it does not inherit the signal and holds of the job that queued
    // it.
    const work = within({ signal: undefined, holds: undefined }, () => this.attempt(job, cancelling.signal))
      .then((outcome) => this.observer?.(job, outcome, performance.now() - startedAt))
      .catch((error: unknown) => this.options.log.error({ job: job.id, err: error }, "The job store failed"))
      .finally(() => {
        this.running.delete(job.id);
        this.pumpSoon();
      });
    this.running.set(job.id, { pool: job.pool, work, cancelling });
  }

  private async attempt(job: Job, cancelled: AbortSignal): Promise<JobResult> {
    const { store, handler, log } = this.options;
    // Each job has its own signal, because a job listens to it once for every run that it has under way.
    const signal = AbortSignal.any([this.stopping.signal, cancelled]);
    try {
      // The job has no attempt left. It runs again only so that its failure is reported.
      if (job.attempts > MAX_ATTEMPTS) throw new Error(job.note ?? "The process ended during its last attempt.");
      const note = await handler.run(job, signal);
      store.finish(job.id, "done", note);
      log.info({ job: job.id }, note);
      return "done";
    } catch (error) {
      if (cancelled.aborted) return "cancelled";
      if (signal.aborted) {
        store.postpone(job.id, 0, "Interrupted", true, job.outage_since);
        return "postponed";
      }
      if (!(error instanceof RetryLater))
        log.error({ job: job.id, attempt: job.attempts, err: error }, "The job failed");
      if (error instanceof Outage && job.outage_since === null)
        await handler
          .delayed?.(job, error)
          .catch((err: unknown) => log.error({ job: job.id, err }, "The delay could not be reported"));
      return this.wait(job, error) ? "postponed" : this.fail(job, error);
    }
  }

  private wait(job: Job, error: unknown, note = describeError(error), blameless = true): boolean {
    const waitMs = blamelessWait(error, job, this.options.backoffMs ?? BACKOFF_MS);
    const since = job.outage_since ?? (error instanceof Outage ? Date.now() : null);
    if (waitMs !== undefined) this.options.store.postpone(job.id, waitMs, note, blameless, since);
    return waitMs !== undefined;
  }

  private async fail(job: Job, error: unknown): Promise<JobResult> {
    const { store, handler, log, backoffMs = BACKOFF_MS } = this.options;
    const note = describeError(error);
    const retry = (delayMs: number): JobResult => {
      store.postpone(job.id, delayMs, note, false, job.outage_since);
      return "retried";
    };
    const isPermanent = error instanceof PermanentError;
    if (!isPermanent && job.attempts < MAX_ATTEMPTS) return retry(backoffMs * 5 ** (job.attempts - 1));
    try {
      await handler.giveUp(job, error);
    } catch (failure) {
      log.error({ job: job.id, err: failure }, "The failure could not be reported");
      // A GitHub outage may be why the job failed, so reporting the failure gets retries of its own.
      if (this.wait(job, failure, note, isPermanent || job.attempts > MAX_ATTEMPTS)) return "retried";
      if (!(failure instanceof PermanentError) && job.attempts < 2 * MAX_ATTEMPTS)
        return retry(backoffMs * 5 ** Math.max(0, job.attempts - MAX_ATTEMPTS + 1));
    }
    store.finish(job.id, "failed", note);
    return "failed";
  }
}
