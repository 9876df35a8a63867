// The `proposal` section of a repository's config.
import * as z from "zod";
import { pushConfigSchema } from "../publishing.js";

export const proposalConfigSchema = pushConfigSchema.extend({ docsLabel: z.boolean().default(true) }).prefault({});
export type ProposalConfig = z.infer<typeof proposalConfigSchema>;
