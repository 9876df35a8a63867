// What a logged run showed. This is the JSON that `reprobot log --json` prints.
import * as z from "zod";
import { keptFileSchema } from "../../platform/cache/kept-files.js";
import { FLAVORS } from "../../platform/runtimes/build-layout.js";
import { unique } from "../../platform/support/text.js";
import { sectionSchema } from "./log-summary.js";
import { SOURCES } from "./log-variables.js";
import { runSchema } from "./observe.js";
import { baseEvidenceSchema } from "./subject.js";

const logRunSchema = z.object({
  runtime: z.string().nullable(),
  flavor: z.enum(FLAVORS).nullable(),
  run: runSchema.nullable(),
  /** The logs that were read. */
  sources: z.array(z.enum(SOURCES)),
  /** Why any other log is missing or incomplete. */
  problems: z.array(z.string()),
  env: z.record(z.string(), z.string()),
  summary: z.array(sectionSchema),
  excerpts: z.array(z.object({ source: z.enum(SOURCES), lines: z.array(z.string()), of: z.number() })),
});
export type LogRun = z.infer<typeof logRunSchema>;

export const NO_LOG: LogRun = {
  runtime: null,
  flavor: null,
  run: null,
  sources: [],
  problems: [],
  env: {},
  summary: [],
  excerpts: [],
};

const differenceSchema = z.object({
  topic: z.string(),
  /** The heading of the table that the row is in. */
  kind: z.string(),
  name: z.string(),
  before: z.number(),
  after: z.number(),
});
type LogDifference = z.infer<typeof differenceSchema>;

/** Of two runtimes, the older is the `baseline`. */
export const logEvidenceSchema = z.object({
  ...baseEvidenceSchema.shape,
  ...logRunSchema.shape,
  facilities: z.array(z.string()),
  level: z.number(),
  files: z.array(keptFileSchema),
  baseline: logRunSchema.nullable(),
  differences: z.array(differenceSchema),
});
export type LogEvidence = z.infer<typeof logEvidenceSchema>;

/** Counts that differ, in the topics that both runs have. Times are left out: one run of each cannot compare them. */
export function differencesOf(before: LogRun, after: LogRun): LogDifference[] {
  // The StressLog's wording changes with each release, so it counts only where there is nothing else.
  const shared = before.summary
    .map(({ topic }) => topic)
    .filter((topic) => after.summary.some((other) => other.topic === topic));
  const topics = shared.length > 1 ? shared.filter((topic) => topic !== "stress-log") : shared;
  return topics.flatMap((topic) => {
    const [old = [], current = []] = [before, after].map(({ summary }) =>
      (summary.find((section) => section.topic === topic)?.tables ?? []).flatMap(({ head: [kind = ""], rows }) =>
        rows.map(({ name, count }) => ({ kind, name, count, id: `${kind} ${name}` })),
      ),
    );
    const all = [...old, ...current];
    const countIn = (rows: typeof all, id: string): number =>
      rows.reduce((sum, row) => sum + (row.id === id ? row.count : 0), 0);
    return unique(all.map(({ id }) => id))
      .map((id) => {
        const { kind = "", name = "" } = all.find((row) => row.id === id) ?? {};
        return { topic, kind, name, before: countIn(old, id), after: countIn(current, id) };
      })
      .filter((difference) => difference.before !== difference.after)
      .sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before));
  });
}
