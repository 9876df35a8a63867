import { createHash } from "node:crypto";

/** A short key for caching by content. */
export function contentHash(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);
}
