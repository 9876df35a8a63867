// The `repro` section of a repository's config.
import * as z from "zod";

const runtimeSchema = z
  .union([z.string(), z.number()], { error: "expected a version such as 8 or 8.0.0" })
  .transform(String)
  .refine((name) => /^\d{1,2}(\.\d(\.\d{1,3}(-[a-z0-9.]+)?)?)?$/.test(name), "expected a version such as 8 or 8.0.0");

export const reproConfigSchema = z
  .strictObject({ runtimes: z.array(runtimeSchema).min(1).max(32).optional(), links: z.boolean().optional() })
  .default({});
export type ReproConfig = z.infer<typeof reproConfigSchema>;
