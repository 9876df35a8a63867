// Runs with the runtime's logs turned on, and sums them up.
import * as z from "zod";
import { keepFiles } from "../../platform/cache/kept-files.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError } from "../../platform/support/errors.js";
import type { Report } from "../../report/report.js";
import type { TaskContext } from "../tool.js";
import { withSubject } from "./choose-subject.js";
import { PRESETS, type Selection, select } from "./facilities.js";
import { differencesOf, type LogEvidence, type LogRun, NO_LOG } from "./log-evidence.js";
import { summarize, summarizeMessages, talliesSchema } from "./log-summary.js";
import { type LogSource, logVariables, sourcesFor } from "./log-variables.js";
import { observe, runOf } from "./observe.js";
import { notStarted, runtimeNameSchema, type Subject, testOptionsSchema } from "./subject.js";

const names = z.preprocess(
  (given) => (typeof given === "string" ? [given] : given),
  z.array(z.string().max(400)).min(1).max(40),
);

export const logOptionsSchema = testOptionsSchema.extend({
  preset: names.optional().describe(`What to log: ${Object.keys(PRESETS).join(", ")}`),
  facility: names.optional().describe("Facilities by name or hexadecimal mask, such as GC,LOADER or 0x410"),
  level: z
    .union([z.string().max(40), z.number()])
    .optional()
    .describe("From 0 to 10, which is everything (default: 6)"),
  runtime: runtimeNameSchema.optional().describe("The runtime or private build (default: the reported release)"),
  runtimes: z.array(runtimeNameSchema).min(1).max(2).optional().describe("Two runtimes to compare, such as 8,9"),
});
export type LogOptions = z.infer<typeof logOptionsSchema>;

const TITLES = { "clr-log": "runtime's log", "stress-log": "StressLog", eventpipe: "event trace" };
const readingSchema = z.object({
  count: z.number(),
  excerpt: z.array(z.string().max(300)).max(20),
  cut: z.boolean(),
  tallies: talliesSchema,
});

export function log(report: Report, options: LogOptions, context: TaskContext): Promise<LogEvidence> {
  const selection = select(options);
  if (options.runtime && options.runtimes) throw new InputError("usage", "Give --runtime or --runtimes, not both.");
  const runtimes = options.runtimes ?? options.runtime?.split(",");
  if (runtimes && runtimes.length > 2) throw new InputError("usage", "At most two runtimes can be compared.");
  const asked = { facilities: selection.names, level: selection.level };
  const empty = { ...NO_LOG, ...asked, files: [], baseline: null, differences: [] };
  return withSubject<LogEvidence>(report, { ...options, runtimes, checked: true }, context, empty, async (subject) => {
    const results = [];
    // The runtimes run one after another, so that neither lengthens the other's GC pauses.
    for (const runtime of subject.runtimes) results.push(await logOn(runtime, subject, selection, context));
    const [first, second] = results.map(({ run }) => run);
    if (!first) throw new Error("No runtime was chosen.");
    const files = results.flatMap(({ run, files }) =>
      [...files].map(([name, content]) => [second ? `${run.runtime}-${name}` : name, content] as const),
    );
    const compared = second ? { ...second, baseline: first, differences: differencesOf(first, second) } : first;
    return { ...empty, ...compared, files: await keepFiles(files, context) };
  });
}

async function logOn(
  runtime: Runtime,
  subject: Subject,
  selection: Selection,
  context: TaskContext,
): Promise<{ run: LogRun; files: Map<string, Buffer> }> {
  context.progress(`Logging on ${runtime.version}`);
  const env = logVariables(runtime, selection);
  const jobs = sourcesFor(runtime, selection);
  const whole = await observe(subject, runtime, { env, jobs, dump: "heap" }, context);
  // The StressLog is read from a dump. Where the heap is too large for one, the other sources still count.
  const { execution, read, files } =
    whole.execution.outcome === "disk-limit" ? await observe(subject, runtime, { env, jobs }, context) : whole;
  notStarted(execution, runtime);
  const run: LogRun = { ...structuredClone(NO_LOG), runtime: runtime.version, env, run: runOf(execution) };
  run.flavor = runtime.build?.flavor ?? "Release";
  // EventPipe gives the most useful summary, so it comes first.
  const order: LogSource[] = ["eventpipe", "clr-log", "stress-log"];
  for (const source of order.filter((job) => jobs.includes(job))) {
    const reading = read(source, readingSchema);
    const title = TITLES[source];
    if ("problem" in reading) run.problems.push(`There is no ${title}: ${reading.problem.replace(/\.$/, "")}.`);
    else if (source === "clr-log" && reading.count === 0) {
      run.problems.push(`This ${run.flavor} build logged nothing for these facilities at level ${selection.level}.`);
    } else {
      run.sources.push(source);
      if (reading.cut) run.problems.push(`The ${title} is incomplete: it was cut short or reached its size limit.`);
      if (reading.excerpt.length > 0) run.excerpts.push({ source, lines: reading.excerpt, of: reading.count });
      const minor = source === "stress-log" && run.summary.length > 0;
      if (source === "eventpipe") run.summary.push(...summarize(selection.topics, reading.tallies));
      else run.summary.push(summarizeMessages(source, title, reading.tallies, minor));
    }
  }
  return { run, files };
}
