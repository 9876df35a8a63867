// What a search has observed, on disk. The search follows from its observations, so replaying them resumes it.
import { appendFile, mkdir, readFile, rm } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { DAY_MS, evict } from "../../platform/cache/evict.js";

const entrySchema = z.object({ question: z.string(), answer: z.unknown() });

export class Journal {
  private readonly asked = new Map<string, number>();

  private constructor(
    private readonly file: string,
    private readonly answers: Map<string, unknown>,
  ) {}

  static async open(home: string, key: string, keepDays: number): Promise<Journal> {
    const folder = path.join(home, "bisect", "searches");
    await mkdir(folder, { recursive: true });
    await evict(folder, { maxAgeMs: keepDays * DAY_MS });
    const file = path.join(folder, `${key}.jsonl`);
    const lines = (await readFile(file, "utf8").catch(() => "")).split("\n");
    return new Journal(file, new Map(lines.flatMap(readLine)));
  }

  /** How many observations an earlier run left. */
  get resumed(): number {
    return this.answers.size;
  }

  /** Replays the stored answer, or does the work. The nth question about a subject gets the nth stored answer. */
  async observe<T>(subject: string, schema: z.ZodType<T>, work: () => Promise<T>): Promise<T> {
    const count = (this.asked.get(subject) ?? 0) + 1;
    this.asked.set(subject, count);
    const question = `${subject} #${count}`;
    const known = schema.safeParse(this.answers.get(question));
    if (known.success) return known.data;
    const answer = await work();
    // Each entry starts with a line break, so that one which a crash cut short does not spoil the next.
    await appendFile(this.file, `\n${JSON.stringify({ question, answer })}`);
    return answer;
  }

  /** Deletes the journal, so that the same search starts afresh next time. */
  discard(): Promise<void> {
    return rm(this.file, { force: true });
  }
}

function readLine(line: string): [string, unknown][] {
  try {
    const { question, answer } = entrySchema.parse(JSON.parse(line));
    return [[question, answer]];
  } catch {
    return [];
  }
}
