// A repository's issues, and what the bot has found about them and done to them.
import * as z from "zod";
import type { Database } from "./database.js";

const PAGE = 200;
const json = z.string().transform((text): unknown => JSON.parse(text));

const issueSchema = z.object({
  number: z.number(),
  title: z.string(),
  body: z.string(),
  open: z.number().transform(Boolean),
  labels: json.pipe(z.array(z.string())),
  createdAt: z.number(),
  updatedAt: z.number(),
});
export type StoredIssue = z.infer<typeof issueSchema>;

const actionSchema = z.object({ value: z.string(), confirmed: z.number().transform(Boolean) });
/** An issue has at most one action of each kind. */
export type ActionKind =
  "area-label" | "needs-info-label" | "docs-label" | "model-label" | "subscribers" | "gone" | "corrections";

const COLUMNS = "number, title, body, open, labels, created_at AS createdAt, updated_at AS updatedAt";

export class IssueStore {
  constructor(
    private readonly database: Database,
    private readonly repositoryId: number,
  ) {}

  /** Keeps the newer version of each issue, since a sync's pages and webhooks can arrive out of order. */
  save(issues: StoredIssue[]): void {
    const upsert = this.database.prepare(
      `INSERT INTO issues VALUES (@repositoryId, @number, @title, @body, @open, @labels, @createdAt, @updatedAt)
       ON CONFLICT DO UPDATE SET title = @title, body = @body, open = @open, labels = @labels, updated_at = @updatedAt
       WHERE updated_at <= @updatedAt`,
    );
    this.database.transaction(() => {
      for (const issue of issues)
        upsert.run({
          ...issue,
          repositoryId: this.repositoryId,
          open: Number(issue.open),
          labels: JSON.stringify(issue.labels),
        });
    })();
  }

  get(number: number): StoredIssue | undefined {
    const row = this.database
      .prepare(`SELECT ${COLUMNS} FROM issues WHERE repository_id = ? AND number = ?`)
      .get(this.repositoryId, number);
    return issueSchema.optional().parse(row);
  }

  /** Reads the issues in pages, so that the database can be written to in between. */
  *all(): Generator<StoredIssue> {
    const select = this.database.prepare(
      `SELECT ${COLUMNS} FROM issues WHERE repository_id = ? AND number > ? ORDER BY number LIMIT ${PAGE}`,
    );
    for (let after: number | undefined = -1; after !== undefined; ) {
      const page: StoredIssue[] = z.array(issueSchema).parse(select.all(this.repositoryId, after));
      yield* page;
      after = page.at(-1)?.number;
    }
  }

  remove(number: number): void {
    for (const table of ["issues", "findings"]) {
      this.database
        .prepare(`DELETE FROM ${table} WHERE repository_id = ? AND number = ?`)
        .run(this.repositoryId, number);
    }
    this.recordAction(number, "gone", "");
  }

  /** Whether the issue was deleted or transferred. A late webhook or sync must not bring it back. */
  isGone(number: number): boolean {
    return this.action(number, "gone") !== undefined;
  }

  action(number: number, kind: ActionKind): z.infer<typeof actionSchema> | undefined {
    const select = "SELECT value, confirmed FROM actions WHERE repository_id = ? AND number = ? AND kind = ?";
    return actionSchema.optional().parse(this.database.prepare(select).get(this.repositoryId, number, kind));
  }

  recordAction(number: number, kind: ActionKind, value: string): void {
    this.database
      .prepare("INSERT OR REPLACE INTO actions VALUES (?, ?, ?, ?, 0)")
      .run(this.repositoryId, number, kind, value);
  }

  /** Records that a person set the same label as the bot, so that triage may learn from it. */
  confirm(number: number, label: string): void {
    const update = "UPDATE actions SET confirmed = 1 WHERE repository_id = ? AND number = ? AND value = ?";
    this.database.prepare(update).run(this.repositoryId, number, label);
  }

  /** The labels that only the bot has given. */
  unconfirmed(number: number): string[] {
    const select = this.database
      .prepare(
        "SELECT value FROM actions WHERE repository_id = ? AND number = ? AND kind LIKE '%-label' AND NOT confirmed",
      )
      .pluck();
    return z.array(z.string()).parse(select.all(this.repositoryId, number));
  }

  findings<T>(schema: z.ZodType<T>): { get(number: number): T | undefined; set(number: number, finding: T): void } {
    const select = this.database.prepare("SELECT finding FROM findings WHERE repository_id = ? AND number = ?").pluck();
    const upsert = this.database.prepare("INSERT OR REPLACE INTO findings VALUES (?, ?, ?)");
    return {
      get: (number) => json.pipe(schema).optional().parse(select.get(this.repositoryId, number)),
      set: (number, finding) => void upsert.run(this.repositoryId, number, JSON.stringify(finding)),
    };
  }
}
