// What a dump showed. This is the JSON that `reprobot dump --json` prints.
import * as z from "zod";
import { keptFileSchema } from "../../platform/cache/kept-files.js";
import { runSchema } from "./observe.js";
import { baseEvidenceSchema } from "./subject.js";

const causeSchema = z.object({ type: z.string(), message: z.string(), frames: z.array(z.string()) });
export type Cause = z.infer<typeof causeSchema>;

export const holdingSchema = z.object({
  address: z.string(),
  type: z.string(),
  /** `lock` is System.Threading.Lock, `writer` a ReaderWriterLockSlim, and `thread` one that is being joined. */
  kind: z.enum(["monitor", "lock", "writer", "thread"]),
  owner: z.number(),
});
export type Holding = z.infer<typeof holdingSchema>;

const threadSchema = z.object({
  /** The managed id. */
  id: z.number(),
  role: z.enum(["", "finalizer", "pool"]),
  /** Innermost first. */
  frames: z.array(z.string()),
  /** Such as "waits for a lock". */
  state: z.string(),
  waitsFor: holdingSchema.nullable(),
});
export type DumpedThread = z.infer<typeof threadSchema>;

export const findingsSchema = z.object({
  runtime: z.string().nullable(),
  run: runSchema.nullable(),
  /** When the dump was taken. */
  moment: z.enum(["hang", "crash", "exit"]).nullable(),
  afterMs: z.number().nullable(),
  threads: z.array(threadSchema),
  exception: causeSchema.extend({ thread: z.number(), inner: z.array(causeSchema) }).nullable(),
  /** Each cycle lists threads that each wait for the next, and the last for the first. */
  deadlock: z.object({ cycles: z.array(z.array(z.number())) }).nullable(),
  locks: z.array(holdingSchema),
  pendingAsync: z.array(z.object({ method: z.string(), awaits: z.string(), count: z.number() })),
  /** The types that take most room, garbage included. */
  heap: z.array(z.object({ type: z.string(), count: z.number(), bytes: z.number() })),
  heapBytes: z.number().nullable(),
  /** Why there is no dump, or no heap in it. */
  problem: z.string().nullable(),
});
export type DumpFindings = z.infer<typeof findingsSchema>;

export const NO_FINDINGS: DumpFindings = {
  runtime: null,
  run: null,
  moment: null,
  afterMs: null,
  threads: [],
  exception: null,
  deadlock: null,
  locks: [],
  pendingAsync: [],
  heap: [],
  heapBytes: null,
  problem: null,
};

export const dumpEvidenceSchema = z.object({
  ...baseEvidenceSchema.shape,
  ...findingsSchema.shape,
  files: z.array(keptFileSchema),
});
export type DumpEvidence = z.infer<typeof dumpEvidenceSchema>;
