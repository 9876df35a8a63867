// A regression test for a report. This is the JSON that `reprobot test --json` prints.
import * as z from "zod";

export const testEvidenceSchema = z.object({
  /** Says where it was seen to fail, or why there is no test. */
  reason: z.string(),
  path: z.string().nullable(),
  source: z.string().nullable(),
  /** Branches and versions. */
  failsOn: z.array(z.string()),
  passesOn: z.array(z.string()),
  /** What it says when it fails in the test project. */
  failure: z.string().optional(),
  /** The commit of the default branch that it was built on. */
  commit: z.string().optional(),
  title: z.string(),
});
export type TestEvidence = z.infer<typeof testEvidenceSchema>;
