// Shows a long job's progress in the comment that will hold its result.
import type { Log } from "../../../jobs/queue.js";
import { type Page, text } from "../../../platform/page/page.js";

// GitHub allows 500 writes an hour, for all jobs together.
const PAUSE_MS = 45_000;
const LINES_SHOWN = 8;

export class ProgressComment {
  private lines: string[] = [];
  private unsent = false;
  private pause?: NodeJS.Timeout;
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly write: (page: Page) => Promise<unknown>,
    private readonly log: Log,
  ) {}

  add(line: string): void {
    this.lines = [...this.lines, line].slice(-LINES_SHOWN);
    this.unsent = true;
    if (!this.pause) this.send();
  }

  /** After this, no progress can overwrite the result. */
  async close(): Promise<void> {
    clearTimeout(this.pause);
    await this.writing;
  }

  private send(): void {
    this.pause = this.unsent ? setTimeout(() => this.send(), PAUSE_MS) : undefined;
    if (!this.unsent) return;
    this.unsent = false;
    const page: Page = [
      { kind: "finding", strong: "Working.", rest: "This comment will hold the result." },
      { kind: "list", items: this.lines },
      text("`/reprobot cancel` stops it."),
    ];
    this.writing = this.writing
      .then(() => this.write(page))
      .catch((error: unknown) => this.log.error({ err: error }, "The progress could not be shown"));
  }
}
