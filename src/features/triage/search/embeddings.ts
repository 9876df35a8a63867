// Sentence embeddings, cached by content.

import type { VectorStore } from "../../../platform/store/vectors.js";
import { ExplainedError } from "../../../platform/support/errors.js";
import { contentHash } from "../../../platform/support/hash.js";
import type { Progress } from "../../../platform/support/progress.js";
import { unique } from "../../../platform/support/text.js";
import type { Toolchain } from "../../../platform/toolchain.js";
import { EMBEDDING_MODEL, embed, MAX_TEXTS } from "./embedder.js";

const RETRY_MS = 3_600_000;
const PROGRESS_EVERY = 5 * MAX_TEXTS;

export class Embeddings {
  private unavailableUntil = 0;

  constructor(
    private readonly store: VectorStore,
    private readonly toolchain: Toolchain,
  ) {}

  known(text: string): Int8Array | undefined {
    return this.store.get(keyOf(text));
  }

  forget(texts: string[]): void {
    this.store.remove(texts.map(keyOf));
  }

  async ensure(texts: string[], progress: Progress, signal?: AbortSignal): Promise<void> {
    await this.make(this.missing(texts), progress, signal);
  }

  async tryEnsure(texts: string[], progress: Progress, signal?: AbortSignal): Promise<void> {
    await this.tryMake(this.missing(texts), progress, signal);
  }

  /** Where the model cannot be had, says so once and leaves search to the words. */
  async tryMake(texts: string[], progress: Progress, signal?: AbortSignal): Promise<Map<string, Int8Array>> {
    if (Date.now() < this.unavailableUntil) return new Map();
    try {
      return await this.make(unique(texts), progress, signal);
    } catch (error) {
      if (!(error instanceof ExplainedError)) throw error;
      this.unavailableUntil = Date.now() + RETRY_MS;
      progress(`Searching by words alone. ${error.message}`);
      return new Map();
    }
  }

  private missing(texts: string[]): string[] {
    return unique(texts).filter((text) => !this.known(text));
  }

  private async make(texts: string[], progress: Progress, signal?: AbortSignal): Promise<Map<string, Int8Array>> {
    const made = new Map<string, Int8Array>();
    for (let start = 0; start < texts.length; start += MAX_TEXTS) {
      if (start % PROGRESS_EVERY === 0) progress(`Embedding issues: ${start} of ${texts.length}`);
      const batch = texts.slice(start, start + MAX_TEXTS);
      const vectors = await embed(this.toolchain, batch, signal);
      this.store.add(vectors.map((vector, index) => ({ key: keyOf(batch[index] ?? ""), vector })));
      for (const [index, vector] of vectors.entries()) made.set(batch[index] ?? "", vector);
    }
    return made;
  }
}

export function keyOf(text: string): string {
  return contentHash(EMBEDDING_MODEL, text);
}

export function cosine(a: Int8Array, b: Int8Array): number {
  let [both, left, right] = [0, 0, 0];
  for (let index = 0; index < a.length; index++) {
    const [x, y] = [a[index] ?? 0, b[index] ?? 0];
    both += x * y;
    left += x * x;
    right += y * y;
  }
  return both / Math.sqrt(left * right || 1);
}
