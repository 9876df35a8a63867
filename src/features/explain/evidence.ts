// What an explanation found. This is the JSON that `reprobot explain --json` prints.
import * as z from "zod";
import { bisectEvidenceSchema } from "../bisect/index.js";

const methodSchema = z.object({
  /** With its namespace and type. */
  name: z.string(),
  assembly: z.string(),
  /** A unified diff of its decompiled C#. */
  diff: z.string(),
  why: z.string(),
  /** The source at the newer version's commit, where the assembly names one. */
  source: z.string().optional(),
});
export type CandidateMethod = z.infer<typeof methodSchema>;

export const explainEvidenceSchema = z.object({
  reason: z.string(),
  brokenBy: z.string().nullable(),
  fixedBy: z.string().nullable(),
  bisects: z.array(bisectEvidenceSchema),
  /** The two versions that `methods` compares. `library` is absent for .NET itself. */
  compared: z
    .object({
      change: z.enum(["break", "fix", "change"]),
      older: z.string(),
      newer: z.string(),
      library: z.string().optional(),
    })
    .nullable(),
  methods: z.array(methodSchema),
  /** The JIT switches that make the failure go away. */
  cures: z.array(z.string()),
  notes: z.array(z.string()),
});
export type ExplainEvidence = z.infer<typeof explainEvidenceSchema>;

/** Turning an instruction set off also sends a library down its other code path, so that blames neither. */
export function blamesJit(cure: string): boolean {
  return !cure.startsWith("DOTNET_Enable");
}
