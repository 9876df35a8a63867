import * as z from "zod";
import type { Progress } from "../../platform/support/progress.js";
import type { Toolchain } from "../../platform/toolchain.js";

export const reproOptionsSchema = z.strictObject({
  runtimes: z
    .array(z.string().max(1024))
    .min(1)
    .max(32)
    .optional()
    .describe("Runtimes to run on, such as 3.1,8,9.0.4 or a private build"),
  minimize: z.boolean().optional().describe("Reduce the program while it fails in the same way"),
  repeat: z.number().int().min(1).max(1000).optional().describe("Run N times and report a failure rate"),
  /** Takes earlier results of the very same program, where this process has them. */
  reuse: z.boolean().optional(),
});
export type ReproOptions = z.infer<typeof reproOptionsSchema>;

export interface ReproContext {
  toolchain: Toolchain;
  allowedPackages: readonly string[];
  progress: Progress;
  signal?: AbortSignal;
}
