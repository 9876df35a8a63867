// What a triage found. This is the JSON that `reprobot triage --json` prints and that the store keeps.
import * as z from "zod";
import { safetySchema } from "../../report/safety.js";
import { reproEvidenceSchema } from "../repro/index.js";
import { LEARNT_TYPES } from "./rules/type-cues.js";

const similarSchema = z.object({
  number: z.number(),
  score: z.number(),
  title: z.string(),
  open: z.boolean(),
  /** `duplicate` has the same cause, and `related` only the same subject. */
  relation: z.enum(["duplicate", "related", "none"]),
  /** Its repro fails in the same way on the same releases. */
  sameFailure: z.boolean(),
});
export type Similar = z.infer<typeof similarSchema>;

const wishSchema = z.object({
  kind: z.enum([
    "analyzer",
    "maintenance",
    "performance",
    "diagnostics",
    "platform",
    "api",
    "behaviour-change",
    "feature",
  ]),
  feasibility: z.enum(["likely", "hard", "unclear"]),
  feasibilityWhy: z.string().nullable(),
  cost: z.enum(["small", "medium", "large", "unclear"]),
  costWhy: z.string().nullable(),
});
export type Wish = z.infer<typeof wishSchema>;

export const triageEvidenceSchema = z.object({
  type: z.enum([...LEARNT_TYPES, "spam", "wrong-repository"]),
  belongsIn: z.string().nullable(),
  areas: z.array(z.object({ label: z.string(), score: z.number(), why: z.string() })),
  apply: z.string().nullable(),
  currentArea: z.string().nullable(),
  similar: z.array(similarSchema),
  duplicateOf: z.number().nullable(),
  recommendation: z.enum(["keep", "close", "needs-info"]),
  confidence: z.enum(["high", "medium", "low"]),
  priority: z.enum(["high", "normal", "low"]),
  reason: z.string(),
  missing: z.array(z.string()),
  reply: z.string().nullable(),
  notes: z.array(z.string()),
  /** For an enhancement, a wish for more speed included. */
  wish: wishSchema.nullable().default(null),
  safety: z.array(safetySchema),
  reproQuality: z.enum(["good", "weak", "none"]),
  repro: reproEvidenceSchema.nullable(),
  pullRequest: z.boolean(),
});
export type TriageEvidence = z.infer<typeof triageEvidenceSchema>;
export type IssueType = TriageEvidence["type"];

export interface Assessment {
  reproQuality: TriageEvidence["reproQuality"];
  /** Each completes "Could you add …". */
  missing: string[];
  notes: string[];
  /** The worst slowdown that the report states. */
  ratio?: number;
  commonPath?: boolean;
  wish: TriageEvidence["wish"];
}
