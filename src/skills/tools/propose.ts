import * as z from "zod";
import { type Proposal, proposalSchema } from "../../proposal/evidence.js";
import { type ProposeOptions, propose, proposeOptionsSchema } from "../../proposal/propose.js";
import { draftPage, hasDraft } from "../../render/draft-page.js";
import { toMarkdown } from "../../render/markdown.js";
import { proposalPage } from "../../render/proposal-page.js";
import type { Tool } from "../tool.js";

const outputSchema = proposalSchema.extend({ draft: z.string().nullable() });

export const proposeTool: Tool<ProposeOptions, z.infer<typeof outputSchema>> = {
  name: "propose",
  description: "Check an API proposal, build and test its prototype, and draft it for review",
  input: proposeOptionsSchema,
  output: outputSchema,
  learns: true,
  usesProject: true,
  run: async (report, options, context) => withDraft(await propose(report, options, context)),
  page: (proposal) => proposalPage(proposal),
  isNews: ({ status }) => status !== "needs-input",
};

export function withDraft(proposal: Proposal): z.infer<typeof outputSchema> {
  return { ...proposal, draft: hasDraft(proposal) ? toMarkdown(draftPage(proposal)) : null };
}
