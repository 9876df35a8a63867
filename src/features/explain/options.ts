import * as z from "zod";
import { reproOptionsSchema } from "../repro/index.js";

const minutesSchema = z.number().positive().max(2880);

export const explainOptionsSchema = reproOptionsSchema
  .pick({ runtimes: true, package: true, expected: true, actual: true })
  .extend({
    maxMinutes: minutesSchema.optional().describe("Stop a bisect after this long"),
    /** Looks only for the commit that broke it. */
    regressionOnly: z.boolean().optional(),
  });
export type ExplainOptions = z.infer<typeof explainOptionsSchema>;

export const explainConfigSchema = z
  .strictObject({
    /** Triage starts it for a regression that it has confirmed. */
    automatic: z.boolean().default(true),
    /** The budget of that. */
    maxMinutes: minutesSchema.default(15),
  })
  .prefault({});
