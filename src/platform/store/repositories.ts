// The repositories that the app is installed on, and how far their syncs and sweeps have come.
import * as z from "zod";
import type { Database } from "./database.js";

const stateSchema = z.object({
  /** When the last whole sync began. */
  syncedAt: z.string().optional(),
  /** A sync that is under way: when it began, and the address of its next page. */
  sync: z.object({ startedAt: z.string(), next: z.string().optional() }).optional(),
  labels: z.array(z.string()).default([]),
  /** The config's patterns for area labels. */
  areaLabels: z.array(z.string()).optional(),
  owners: z.record(z.string(), z.array(z.string())).default({}),
  schedule: z.array(z.string()).default([]),
  /** The config's last known `dryRun`, for when the config cannot be read. */
  dryRun: z.boolean().optional(),
  /** Every sweep that was scheduled up to this time has been queued or skipped. */
  scheduledUpTo: z.number().optional(),
  /** What the sweep that is under way has spent of its budget. */
  spent: z.object({ job: z.number(), issues: z.number(), ms: z.number() }).optional(),
  digest: z.object({ number: z.number(), bodyHash: z.string() }).optional(),
});
export type RepositoryState = z.infer<typeof stateSchema>;

const repositorySchema = z.object({
  repositoryId: z.number(),
  installationId: z.number(),
  owner: z.string(),
  repo: z.string(),
});
export type InstalledRepository = z.infer<typeof repositorySchema>;

const SELECT = "SELECT id AS repositoryId, installation_id AS installationId, owner, name AS repo FROM repositories";

export class RepositoryStore {
  constructor(private readonly database: Database) {}

  save({ repositoryId, installationId, owner, repo }: InstalledRepository): void {
    this.database
      .prepare(
        `INSERT INTO repositories (id, installation_id, owner, name) VALUES (@repositoryId, @installationId, @owner, @repo)
         ON CONFLICT DO UPDATE SET installation_id = @installationId, owner = @owner, name = @repo
         WHERE (installation_id, owner, name) != (@installationId, @owner, @repo)`,
      )
      .run({ repositoryId, installationId, owner, repo });
  }

  all(): InstalledRepository[] {
    return z.array(repositorySchema).parse(this.database.prepare(SELECT).all());
  }

  get(id: number): InstalledRepository | undefined {
    return repositorySchema.optional().parse(this.database.prepare(`${SELECT} WHERE id = ?`).get(id));
  }

  state(id: number): RepositoryState {
    const text = z
      .string()
      .default("{}")
      .parse(this.database.prepare("SELECT state FROM repositories WHERE id = ?").pluck().get(id));
    return stateSchema.parse(JSON.parse(text));
  }

  update(id: number, change: Partial<RepositoryState>): void {
    const state = JSON.stringify({ ...this.state(id), ...change });
    this.database.prepare("UPDATE repositories SET state = ? WHERE id = ? AND state != ?").run(state, id, state);
  }

  /** Deletes the repository and every row that belongs to it. */
  remove(id: number): void {
    this.database.transaction(() => {
      for (const table of ["issues", "findings", "actions", "comments", "jobs"])
        this.database.prepare(`DELETE FROM ${table} WHERE repository_id = ?`).run(id);
      this.database.prepare("DELETE FROM repositories WHERE id = ?").run(id);
    })();
  }
}
