import * as z from "zod";
import { packageOptionSchema } from "../../engine/build/library-config.js";
import { MODES } from "../../engine/model.js";

export const reproOptionsSchema = z.strictObject({
  runtimes: z
    .array(z.string().max(1024))
    .min(1)
    .max(32)
    .optional()
    .describe("Runtimes to run on, such as 3.1,8,9.0.4 or a private build"),
  package: packageOptionSchema.describe(
    "The NuGet package that the report is about, then its companions. Its versions are compared",
  ),
  ref: z
    .string()
    .min(1)
    .max(256)
    .optional()
    .describe("A branch or commit of the repository to run in place of its default branch"),
  expected: z.string().trim().max(4000).optional().describe("What should happen, in place of the report's words"),
  actual: z.string().trim().max(4000).optional().describe("What happens, in place of the report's words"),
  links: z.boolean().optional().describe("Open a zip, a repository or a gist that the report links on GitHub"),
  mode: z
    .array(z.enum(MODES))
    .min(1)
    .optional()
    .describe("Also publish and run it as aot, trimmed, single-file or wasm"),
  minimize: z.boolean().optional().describe("Reduce the program while it fails in the same way"),
  repeat: z.number().int().min(1).max(1000).optional().describe("Run N times and report a failure rate"),
  /** Takes earlier results of the very same program, where this process has them. */
  reuse: z.boolean().optional(),
});
export type ReproOptions = z.infer<typeof reproOptionsSchema>;
