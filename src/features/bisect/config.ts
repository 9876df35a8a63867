// How a repository's commits are built: the `bisect:` section of its config.
import * as z from "zod";
import { repositoryPathSchema } from "../../platform/git/paths.js";

const commandSchema = z.string().min(1).max(4000);

const ruleSchema = z.strictObject({
  paths: z.array(repositoryPathSchema).min(1).max(50),
  /** `$FOLDER` is the folder that matched. */
  run: commandSchema,
  /** In place of `run`, where several folders match. */
  several: commandSchema.optional(),
});
export type RebuildRule = z.infer<typeof ruleSchema>;

/** No key has a default here, because the preset supplies what is missing. */
export const bisectConfigSchema = z.strictObject({
  preset: z.enum(["library", "runtime"]).optional(),
  project: repositoryPathSchema.optional(),
  paths: z.array(repositoryPathSchema).max(50).optional(),
  build: commandSchema.optional(),
  output: repositoryPathSchema.regex(/^[\w.*/+-]+$/, "expected a folder such as artifacts/bin/*").optional(),
  rebuild: z.array(ruleSchema).max(50).optional(),
  ignore: z.array(repositoryPathSchema).max(100).optional(),
  diskGb: z.number().positive().max(10_000).optional(),
  maxMinutes: z.number().positive().max(2880).optional(),
});
export type BisectConfig = z.infer<typeof bisectConfigSchema>;
