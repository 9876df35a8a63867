import * as z from "zod";
import type { Database } from "./database.js";

export interface NewJob {
  /** A second job with the same key is dropped. */
  key: string;
  kind: string;
  /** Quick jobs never wait behind sandbox work or a sync, and background work steps aside for the sandbox. */
  pool: "quick" | "sandbox" | "sync" | "background";
  /** Jobs of one lane run one at a time. */
  lane: string;
  /** Orders the jobs of a lane by when their input was written, since deliveries can overtake each other. */
  revision?: string;
  priority?: number;
  repositoryId: number;
  payload: unknown;
}

const json = z.string().transform((text): unknown => JSON.parse(text));
const jobSchema = z.object({
  id: z.number(),
  key: z.string(),
  kind: z.string(),
  lane: z.string(),
  revision: z.string(),
  payload: json,
  state: z.enum(["queued", "running", "done", "failed"]),
  attempts: z.number(),
  evidence: json.nullable(),
  note: z.string().nullable(),
  created_at: z.number(),
  updated_at: z.number(),
});
export type Job = z.infer<typeof jobSchema>;

export class JobStore {
  constructor(private readonly database: Database) {}

  /** All or none. Returns how many were new. */
  add(jobs: NewJob[]): number {
    const insert = this.database.prepare(
      `INSERT INTO jobs (key, kind, pool, lane, revision, priority, repository_id, payload, created_at, updated_at)
       VALUES (@key, @kind, @pool, @lane, @revision, @priority, @repositoryId, @payload, @now, @now)
       ON CONFLICT (key) DO NOTHING`,
    );
    const add = (job: NewJob): number =>
      insert.run({ revision: "", priority: 0, ...job, payload: JSON.stringify(job.payload), now: Date.now() }).changes;
    return this.database.transaction(() => jobs.reduce((count, job) => count + add(job), 0))();
  }

  /** Counts the attempt at once, so that a job which kills the process cannot do so for ever. */
  claim(pool: NewJob["pool"]): Job | undefined {
    const row = this.database
      .prepare(
        `UPDATE jobs SET state = 'running', attempts = attempts + 1, updated_at = @now
         WHERE id = (
           SELECT id FROM jobs AS waiting
           WHERE state = 'queued' AND pool = @pool AND run_after <= @now
             AND NOT EXISTS (SELECT 1 FROM jobs WHERE lane = waiting.lane AND state = 'running')
           ORDER BY priority DESC, id LIMIT 1)
         RETURNING *`,
      )
      .get({ pool, now: Date.now() });
    return row === undefined ? undefined : jobSchema.parse(row);
  }

  isSuperseded({ id, lane, revision }: Job): boolean {
    return (
      this.database.prepare("SELECT 1 FROM jobs WHERE lane = ? AND (revision, id) > (?, ?)").get(lane, revision, id) !==
      undefined
    );
  }

  /** Whether the pool has a job that is running or ready to. */
  hasWork(pool: NewJob["pool"]): boolean {
    const select = "SELECT 1 FROM jobs WHERE state IN ('queued', 'running') AND pool = ? AND run_after <= ?";
    return this.database.prepare(select).get(pool, Date.now()) !== undefined;
  }

  isWaiting(lane: string): boolean {
    return (
      this.database.prepare("SELECT 1 FROM jobs WHERE lane = ? AND state IN ('queued', 'running')").get(lane) !==
      undefined
    );
  }

  saveEvidence(id: number, evidence: unknown): void {
    this.database.prepare("UPDATE jobs SET evidence = ? WHERE id = ?").run(JSON.stringify(evidence), id);
  }

  finish(id: number, state: "done" | "failed", note: string): void {
    this.database
      .prepare("UPDATE jobs SET state = ?, note = ?, updated_at = ? WHERE id = ?")
      .run(state, note, Date.now(), id);
  }

  /** `blameless` gives the attempt back. */
  postpone(id: number, delayMs: number, note: string, blameless: boolean): void {
    this.database
      .prepare("UPDATE jobs SET state = 'queued', run_after = ?, note = ?, attempts = attempts - ? WHERE id = ?")
      .run(Date.now() + delayMs, note, Number(blameless), id);
  }

  /** Puts back what a process that ended had been running. */
  recover(): number {
    return this.database.prepare("UPDATE jobs SET state = 'queued' WHERE state = 'running'").run().changes;
  }

  /** Ends a job that is waiting or running, and says whether it was. */
  cancel(id: number): boolean {
    const update = `UPDATE jobs SET state = 'failed', note = 'Cancelled', updated_at = ?
      WHERE id = ? AND state IN ('queued', 'running')`;
    return this.database.prepare(update).run(Date.now(), id).changes > 0;
  }

  /** The last hundred jobs of a kind on one issue, newest first. */
  onIssue(kind: string, repositoryId: number, number: number): Job[] {
    const select = `SELECT * FROM jobs WHERE kind = ? AND repository_id = ? AND payload ->> '$.target.number' = ?
      ORDER BY id DESC LIMIT 100`;
    return z.array(jobSchema).parse(this.database.prepare(select).all(kind, repositoryId, number));
  }

  /** Newest first. */
  recent(count: number): Job[] {
    return z.array(jobSchema).parse(this.database.prepare("SELECT * FROM jobs ORDER BY id DESC LIMIT ?").all(count));
  }
}
