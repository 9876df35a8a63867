import { randomUUID } from "node:crypto";
import * as z from "zod";
import type { Database } from "./database.js";
import { Turns } from "./turns.js";

/**
 * Quick jobs never wait behind sandbox work or a sync, and background work steps aside for the sandbox. Builds of a
 * repository have a pool of their own, so that no report waits for one.
 */
export const POOLS = ["quick", "sandbox", "sync", "background", "build"] as const;
export type Pool = (typeof POOLS)[number];
export const STATES = ["queued", "running", "done", "failed"] as const;
type State = (typeof STATES)[number];

export interface NewJob {
  /** A second job with the same key is dropped. */
  key: string;
  kind: string;
  pool: Pool;
  /** Jobs of one lane run one at a time. */
  lane: string;
  /** Orders the jobs of a lane by when their input was written, since deliveries can overtake each other. */
  revision?: string;
  priority?: number;
  repositoryId: number;
  /** The GitHub user whose event or command caused the job. */
  user?: string;
  payload: unknown;
}

const json = z.string().transform((text): unknown => JSON.parse(text));
const jobSchema = z.object({
  id: z.number(),
  key: z.string(),
  kind: z.string(),
  pool: z.enum(POOLS),
  priority: z.number(),
  repository_id: z.number(),
  user: z.string(),
  lane: z.string(),
  revision: z.string(),
  payload: json,
  state: z.enum(STATES),
  attempts: z.number(),
  evidence: json.nullable(),
  note: z.string().nullable(),
  created_at: z.number(),
  updated_at: z.number(),
  /** When the job first found GitHub or a feed down, for as long as that outage lasts. */
  outage_since: z.number().nullable(),
});
export type Job = z.infer<typeof jobSchema>;

const listedSchema = z.array(jobSchema.omit({ evidence: true }));
/** A job in a list. Its evidence may be megabytes, and is read by `get` alone. */
export type ListedJob = Omit<Job, "evidence">;
const LISTED = Object.keys(listedSchema.element.shape).join(", ");

/** A job that ran elsewhere, such as in an earlier workflow run. */
export interface PastJob {
  key: string;
  kind: string;
  repositoryId: number;
  user: string;
  at: number;
  payload: unknown;
  evidence?: unknown;
}

const contendersSchema = z.array(
  z.object({ id: z.number(), priority: z.number(), repository: z.number(), user: z.string() }),
);
const ON_ISSUE = "repository_id = @repositoryId AND (@number IS NULL OR payload ->> '$.target.number' = @number)";

export class JobStore {
  private readonly turns = new Map(POOLS.map((pool) => [pool, new Turns()]));

  constructor(private readonly database: Database) {}

  /** Adds the jobs in one transaction, and returns how many were new. */
  add(jobs: NewJob[]): number {
    const insert = this.database.prepare(
      `INSERT INTO jobs (key, kind, pool, lane, revision, priority, repository_id, user, payload, created_at, updated_at, expires)
       VALUES (@key, @kind, @pool, @lane, @revision, @priority, @repositoryId, @user, @payload, @now, @now, 1)
       ON CONFLICT (key) DO NOTHING`,
    );
    const add = (job: NewJob): number =>
      insert.run({ revision: "", priority: 0, user: "", ...job, payload: JSON.stringify(job.payload), now: Date.now() })
        .changes;
    return this.database.transaction(() => jobs.reduce((count, job) => count + add(job), 0))();
  }

  addPast({ payload, evidence, ...job }: PastJob): void {
    const insert = `INSERT INTO jobs (key, kind, pool, lane, revision, priority, repository_id, user, payload, evidence, state, created_at, updated_at, expires)
      VALUES (@key, @kind, 'quick', @key, '', 0, @repositoryId, @user, @payload, @evidence, 'done', @at, @at, 1)
      ON CONFLICT (key) DO NOTHING`;
    this.database
      .prepare(insert)
      .run({ ...job, payload: JSON.stringify(payload), evidence: JSON.stringify(evidence) ?? null });
  }

  /** Throws unless a job can be stored now. */
  probe(): void {
    const key = `probe:${randomUUID()}`;
    this.database.transaction(() => {
      this.add([{ key, lane: key, kind: "probe", pool: "quick", repositoryId: 0, payload: null }]);
      this.database.prepare("DELETE FROM jobs WHERE key = ?").run(key);
    })();
  }

  /**
   * Takes the pool's next job. The attempt counts at once, so a job that crashes the process is not retried for ever.
   */
  claim(pool: Pool): Job | undefined {
    const select = `SELECT min(id) AS id, priority, repository_id AS repository, user FROM jobs INDEXED BY jobs_in_turn
      WHERE state = 'queued' AND pool = ? AND run_after <= ?
        AND lane NOT IN (SELECT lane FROM jobs WHERE state = 'running')
      GROUP BY priority, repository_id, user`;
    const next = this.turns
      .get(pool)
      ?.next(contendersSchema.parse(this.database.prepare(select).all(pool, Date.now())));
    if (!next) return undefined;
    const update = "UPDATE jobs SET state = 'running', attempts = attempts + 1, updated_at = ? WHERE id = ?";
    this.database.prepare(update).run(Date.now(), next.id);
    return this.get(next.id);
  }

  get(id: number): Job | undefined {
    return jobSchema.optional().parse(this.database.prepare("SELECT * FROM jobs WHERE id = ?").get(id));
  }

  isSuperseded({ id, lane, revision }: Job): boolean {
    return (
      this.database.prepare("SELECT 1 FROM jobs WHERE lane = ? AND (revision, id) > (?, ?)").get(lane, revision, id) !==
      undefined
    );
  }

  /** Whether the pool has a job that is running or ready to. */
  hasWork(pool: Pool, withinMs = 0): boolean {
    const select = "SELECT 1 FROM jobs WHERE state IN ('queued', 'running') AND pool = ? AND run_after <= ?";
    return this.database.prepare(select).get(pool, Date.now() + withinMs) !== undefined;
  }

  has(key: string): boolean {
    return this.database.prepare("SELECT 1 FROM jobs WHERE key = ?").get(key) !== undefined;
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

  /** Queues a running job for later, unless it was cancelled. With `blameless`, the attempt does not count. */
  postpone(id: number, delayMs: number, note: string, blameless: boolean, outageSince: number | null = null): void {
    this.database
      .prepare(
        "UPDATE jobs SET state = 'queued', run_after = ?, note = ?, attempts = attempts - ?, outage_since = ? WHERE id = ? AND state = 'running'",
      )
      .run(Date.now() + delayMs, note, Number(blameless), outageSince, id);
  }

  /** Queues a failed job again, with its attempts reset. False if the job had not failed. */
  retry(id: number): boolean {
    const update = `UPDATE jobs SET state = 'queued', attempts = 0, run_after = 0, outage_since = NULL, note = NULL, updated_at = ?
      WHERE id = ? AND state = 'failed'`;
    return this.database.prepare(update).run(Date.now(), id).changes > 0;
  }

  /**
   * Queues again each job that is marked as running, except the ids in `really`, which do run. A note from an earlier
   * attempt is dropped, since it is not why this one ended.
   */
  recover(really: number[] = []): number {
    const update =
      "UPDATE jobs SET state = 'queued', note = NULL WHERE state = 'running' AND id NOT IN (SELECT value FROM json_each(?))";
    return this.database.prepare(update).run(JSON.stringify(really)).changes;
  }

  /** Ends a job that is waiting or running. False if it had ended already. */
  cancel(id: number): boolean {
    const update = `UPDATE jobs SET state = 'failed', note = 'Cancelled', updated_at = ?
      WHERE id = ? AND state IN ('queued', 'running')`;
    return this.database.prepare(update).run(Date.now(), id).changes > 0;
  }

  /** The last hundred jobs of a kind on one issue, newest first. */
  onIssue(kind: string, repositoryId: number, number: number): ListedJob[] {
    const select = `SELECT ${LISTED} FROM jobs WHERE kind = ? AND repository_id = ? AND payload ->> '$.target.number' = ?
      ORDER BY id DESC LIMIT 100`;
    return listedSchema.parse(this.database.prepare(select).all(kind, repositoryId, number));
  }

  /** Newest first. */
  recent(
    count: number,
    { state, before = Number.MAX_SAFE_INTEGER }: { state?: State; before?: number } = {},
  ): ListedJob[] {
    const ids = `SELECT id FROM jobs WHERE id < @before ${state ? "AND state = @state" : ""} ORDER BY id DESC LIMIT @count`;
    const select = `SELECT ${LISTED} FROM jobs WHERE id IN (${ids}) ORDER BY id DESC`;
    return listedSchema.parse(this.database.prepare(select).all({ count, state, before }));
  }

  /** When the nth latest job of a kind was queued by a user or in a repository. Undefined if the window has fewer. */
  nthLatest(
    nth: number,
    of: { kind: string; since: number; before: number; user?: string; repositoryId?: number },
  ): number | undefined {
    const select = `SELECT created_at FROM jobs WHERE ${of.user === undefined ? "repository_id = @repositoryId" : "user = @user AND repository_id = ifnull(@repositoryId, repository_id)"}
      AND kind = @kind AND created_at > @since AND id < @before ORDER BY created_at DESC LIMIT 1 OFFSET @nth - 1`;
    return z
      .number()
      .optional()
      .parse(
        this.database
          .prepare(select)
          .pluck()
          .get({ repositoryId: null, ...of, nth }),
      );
  }

  backlog(pool: Pool, state: State): { count: number; since: number | null } {
    const select = "SELECT count(*) AS count, min(created_at) AS since FROM jobs WHERE state = ? AND pool = ?";
    const row = this.database.prepare(select).get(state, pool);
    return z.object({ count: z.number(), since: z.number().nullable() }).parse(row);
  }

  /** The ids of the waiting and running jobs of a repository, or of one of its issues. */
  unfinished(repositoryId: number, number?: number): number[] {
    const select = `SELECT id FROM jobs WHERE state IN ('queued', 'running') AND ${ON_ISSUE}`;
    return z.array(z.number()).parse(this.database.prepare(select).pluck().all({ repositoryId, number }));
  }

  /** The addresses of the kept files in the evidence of a repository's jobs, or of one issue's. */
  fileAddresses(repositoryId: number, number?: number): string[] {
    const select = `SELECT file.value ->> '$.address'
      FROM jobs, json_each(jobs.evidence) AS result, json_each(result.value, '$.evidence.files') AS file
      WHERE kind IN ('command-work', 'issue-event') AND ${ON_ISSUE}`;
    return z.array(z.string().catch("")).parse(this.database.prepare(select).pluck().all({ repositoryId, number }));
  }

  removeOn(repositoryId: number, number: number): void {
    this.database.prepare(`DELETE FROM jobs WHERE ${ON_ISSUE}`).run({ repositoryId, number });
  }
}
