// Writes that arrive together share one transaction, and so one wait for the disk.
import type { Database } from "./database.js";

interface Waiting {
  write(): void;
  resolve(): void;
  reject(error: unknown): void;
}

export class GroupCommit {
  private waiting: Waiting[] = [];
  private readonly atomically;

  constructor(private readonly database: Database) {
    this.atomically = database.transaction((write: () => void) => write());
  }

  /** Resolves once the write is on disk. Writes keep their order, and one that throws does not undo the others. */
  add(write: () => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ write, resolve, reject }) === 1) setImmediate(() => this.commit());
    });
  }

  private commit(): void {
    const group = this.waiting;
    this.waiting = [];
    try {
      this.atomically.immediate(() => {
        for (const { write, reject } of group) {
          try {
            this.atomically(write);
          } catch (error) {
            // A full disk ends the whole transaction.
            if (!this.database.inTransaction) throw error;
            reject(error);
          }
        }
      });
      for (const { resolve } of group) resolve();
    } catch (error) {
      for (const { reject } of group) reject(error);
    }
  }
}
