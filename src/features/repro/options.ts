import * as z from "zod";
import { packageIdSchema } from "../../platform/nuget/feed.js";

export const reproOptionsSchema = z.strictObject({
  runtimes: z
    .array(z.string().max(1024))
    .min(1)
    .max(32)
    .optional()
    .describe("Runtimes to run on, such as 3.1,8,9.0.4 or a private build"),
  package: z
    .array(z.string().refine((id) => packageIdSchema.safeParse(id).success, "expected a package id such as Acme.Text"))
    .min(1)
    .max(10)
    .optional()
    .describe("The NuGet package that the report is about, then its companions. Its versions are compared"),
  minimize: z.boolean().optional().describe("Reduce the program while it fails in the same way"),
  repeat: z.number().int().min(1).max(1000).optional().describe("Run N times and report a failure rate"),
  /** Takes earlier results of the very same program, where this process has them. */
  reuse: z.boolean().optional(),
});
export type ReproOptions = z.infer<typeof reproOptionsSchema>;
