// The `triage` section of a repository's config.
import * as z from "zod";

export const DEFAULT_THRESHOLD = 0.9;

export const triageConfigSchema = z
  .strictObject({
    areaLabel: z.boolean().default(false),
    areaLabels: z.array(z.string().min(1).max(100)).max(500).optional(),
    needsInfoLabel: z.boolean().default(false),
    tagSubscribers: z.boolean().default(false),
    threshold: z.number().min(0).max(1).default(DEFAULT_THRESHOLD),
  })
  .prefault({});
export type TriageConfig = z.infer<typeof triageConfigSchema>;
