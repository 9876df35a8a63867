// Takes a dump when a program hangs, crashes or ends, and says what it shows.
import * as z from "zod";
import type { Context } from "../../engine/context.js";
import type { Execution } from "../../engine/observation.js";
import { keepFiles } from "../../platform/cache/kept-files.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import type { Report } from "../../report/report.js";
import type { TaskContext } from "../tool.js";
import { withSubject } from "./choose-subject.js";
import {
  type Cause,
  type DumpEvidence,
  type DumpFindings,
  findingsSchema,
  holdingSchema,
  NO_FINDINGS,
} from "./dump-evidence.js";
import { observe, runOf, type WatchPlan } from "./observe.js";
import { notStarted, type Runnable, runtimeNameSchema, testOptionsSchema } from "./subject.js";
import { cyclesOf, readWait } from "./waits.js";

export const dumpOptionsSchema = testOptionsSchema.extend({
  runtime: runtimeNameSchema.optional().describe("The runtime or private build (default: the reported release)"),
  after: z.number().int().min(1).max(600).optional().describe("Treat the program as hung after N seconds"),
});
export type DumpOptions = z.infer<typeof dumpOptionsSchema>;

type Chain = Cause & { inner: Chain | null };
const chainSchema: z.ZodType<Chain> = z.object({
  type: z.string(),
  message: z.string(),
  frames: z.array(z.string()).max(200),
  inner: z.lazy(() => chainSchema.nullable()),
});

const readingSchema = findingsSchema.pick({ moment: true, heap: true, heapBytes: true, locks: true }).extend({
  pending: findingsSchema.shape.pendingAsync,
  threads: z
    .array(
      z.object({
        id: z.number(),
        role: z.enum(["", "finalizer", "pool"]),
        frames: z.array(z.string()).max(200),
        exception: chainSchema.nullable(),
        near: z.array(z.object({ depth: z.number(), held: holdingSchema })).max(100),
      }),
    )
    .max(300),
});

export function dump(report: Report, options: DumpOptions, context: TaskContext): Promise<DumpEvidence> {
  const runtimes = options.runtime === undefined ? undefined : [options.runtime];
  return withSubject<DumpEvidence>(
    report,
    { ...options, runtimes },
    context,
    { ...NO_FINDINGS, files: [] },
    async (subject) => {
      const [runtime] = subject.runtimes;
      if (!runtime) throw new Error("No runtime was chosen.");
      context.progress(`Running on ${runtime.version} until it hangs, crashes or ends`);
      const plan = { keepDump: true, timeMs: options.after && options.after * 1000 };
      const { findings, files } = await takeDump(subject, runtime, plan, context);
      notStarted(findings.run, runtime);
      return { ...findings, files: await keepFiles(files, context) };
    },
  );
}

export async function takeDump(
  subject: Runnable,
  runtime: Runtime,
  plan: Pick<WatchPlan, "keepDump" | "timeMs" | "diskBytes">,
  context: Context,
): Promise<{ findings: DumpFindings; files: Map<string, Buffer> }> {
  const whole = await observe(subject, runtime, { ...plan, dump: "heap", jobs: ["dump"] }, context);
  const tooLarge = whole.execution.outcome === "disk-limit";
  const { execution, read, files } = tooLarge
    ? await observe(subject, runtime, { ...plan, dump: "stacks", jobs: ["dump"] }, context)
    : whole;
  const base = { ...NO_FINDINGS, runtime: runtime.version, run: runOf(execution) };
  const reading = read("dump", readingSchema);
  if ("problem" in reading) return { findings: { ...base, problem: reading.problem }, files };
  const { moment, locks, pending } = reading;
  const threads = reading.threads.map(({ near, exception: _, ...thread }) => ({
    ...thread,
    ...readWait(thread.id, thread.frames, near),
  }));
  const cycles = cyclesOf(threads);
  const findings: DumpFindings = {
    ...base,
    ...(tooLarge
      ? { problem: "the heap is too large to dump here, so this dump is from a second run and has only the stacks" }
      : { heap: reading.heap, heapBytes: reading.heapBytes, locks, pendingAsync: pending }),
    moment,
    afterMs: execution.outcome === "timeout" ? (plan.timeMs ?? subject.timeMs) : null,
    threads,
    exception: moment === "crash" ? fatalException(reading.threads, execution) : null,
    deadlock: cycles.length > 0 ? { cycles } : null,
  };
  return { findings, files };
}

/**
 * The exception that ended the run. Threads keep their last exception even if it was caught, so the type must match.
 */
function fatalException(
  threads: z.infer<typeof readingSchema>["threads"],
  { exception, detail }: Execution,
): DumpFindings["exception"] {
  const said = exception?.type ?? detail ?? "";
  const isFatal = (type: string): boolean => said.includes(type.replace(/<.*/, "").split(/[.+]/).at(-1) || type);
  const thread = threads.find(({ exception }) => exception && isFatal(exception.type));
  if (!thread?.exception) return null;
  const causes: Cause[] = [];
  for (let at: Chain | null = thread.exception; at; at = at.inner) {
    causes.push({ type: at.type, message: at.message, frames: at.frames });
  }
  return { ...thread.exception, thread: thread.id, inner: causes.slice(1) };
}
