// Remembers the bot's comments, so that it edits an existing one and never posts a second.
import * as z from "zod";
import type { Database } from "./database.js";

export interface CommentKey {
  repositoryId: number;
  issueNumber: number;
  /** `auto` for an issue's automatic comment, or a command's own name for its reply. */
  slot: string;
}

const postedSchema = z.object({ commentId: z.number(), bodyHash: z.string() });
export type Posted = z.infer<typeof postedSchema>;

export class CommentStore {
  constructor(private readonly database: Database) {}

  get(place: CommentKey): Posted | undefined {
    const row = this.database
      .prepare(
        `SELECT comment_id AS commentId, body_hash AS bodyHash FROM comments
         WHERE repository_id = @repositoryId AND issue_number = @issueNumber AND slot = @slot`,
      )
      .get(place);
    return postedSchema.optional().parse(row);
  }

  set(place: CommentKey, posted: Posted): void {
    this.database
      .prepare("INSERT OR REPLACE INTO comments VALUES (@repositoryId, @issueNumber, @slot, @commentId, @bodyHash)")
      .run({ ...place, ...posted });
  }

  forget(place: CommentKey): void {
    this.database
      .prepare(
        "DELETE FROM comments WHERE repository_id = @repositoryId AND issue_number = @issueNumber AND slot = @slot",
      )
      .run(place);
  }
}
