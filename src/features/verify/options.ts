import * as z from "zod";
import { packageOptionSchema } from "../../engine/build/library-config.js";

const refSchema = z.string().min(1).max(256).optional();

export const verifyOptionsSchema = z.strictObject({
  ref: refSchema.describe("The branch or commit with the fix"),
  base: refSchema.describe("What it is compared with. The default is where it left the default branch"),
  package: packageOptionSchema.describe("The library and its companions, where the code does not tell"),
});
export type VerifyOptions = z.infer<typeof verifyOptionsSchema>;

export const verifyConfigSchema = z
  .strictObject({
    /** The check fails where the fix does not hold. */
    gate: z.boolean().default(false),
    /** Whose pull requests are verified unasked. */
    authors: z.enum(["write", "anyone"]).default("write"),
  })
  .prefault({});
export type VerifyConfig = z.infer<typeof verifyConfigSchema>;
