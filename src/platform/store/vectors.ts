import * as z from "zod";
import type { Database } from "./database.js";

const blobSchema = z.instanceof(Buffer).optional();

/** Embeddings by the hash of their text. */
export class VectorStore {
  private readonly select;

  constructor(private readonly database: Database) {
    this.select = database.prepare("SELECT vector FROM vectors WHERE key = ?").pluck();
  }

  get(key: string): Int8Array | undefined {
    const blob = blobSchema.parse(this.select.get(key));
    return blob && new Int8Array(blob);
  }

  remove(keys: string[]): void {
    this.database
      .prepare("DELETE FROM vectors WHERE key IN (SELECT value FROM json_each(?))")
      .run(JSON.stringify(keys));
  }

  add(entries: { key: string; vector: Int8Array }[]): void {
    const insert = this.database.prepare("INSERT OR REPLACE INTO vectors VALUES (?, ?)");
    this.database.transaction(() => {
      for (const { key, vector } of entries) insert.run(key, Buffer.from(vector));
    })();
  }
}
