import * as z from "zod";
import { publishOptionsSchema } from "../publishing.js";
import { reproOptionsSchema } from "../repro/index.js";

export const regressionTestOptionsSchema = reproOptionsSchema
  .pick({ package: true, expected: true, actual: true })
  .extend({
    ...publishOptionsSchema.shape,
    publish: z.enum(["comment", "pr"]).optional().describe("Publish the test: comment or pr"),
  });
export type RegressionTestOptions = z.infer<typeof regressionTestOptionsSchema>;
