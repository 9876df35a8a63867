import * as z from "zod";
import { gather } from "../../proposal/background.js";
import { type Background, backgroundSchema, type Proposal, proposalSchema } from "../../proposal/evidence.js";
import { type ProposeOptions, propose, proposeOptionsSchema } from "../../proposal/propose.js";
import { draftPage, hasDraft } from "../../render/draft-page.js";
import { toMarkdown } from "../../render/markdown.js";
import { proposalPage } from "../../render/proposal-page.js";
import { runTool, type Task, type Tool } from "../tool.js";

const outputSchema = proposalSchema.extend({ draft: z.string().nullable() });

/** All but the gathering, which needs the repository's history. */
export const studyTask: Task<{ options: ProposeOptions; background: Background }, Proposal> = {
  name: "study-proposal",
  input: z.object({ options: proposeOptionsSchema, background: backgroundSchema }),
  output: proposalSchema,
  run: (report, { options, background }, context) => propose(report, background, options, context),
};

export const proposeTool: Tool<ProposeOptions, z.infer<typeof outputSchema>> = {
  name: "propose",
  description: "Check an API proposal, build and test its prototype, and draft it for review",
  input: proposeOptionsSchema,
  output: outputSchema,
  learns: true,
  usesProject: true,
  async run(report, options, context) {
    return withDraft(await runTool(studyTask, report, { options, background: await gather(report, context) }, context));
  },
  page: (proposal) => proposalPage(proposal),
  isNews: ({ status }) => status !== "needs-input",
};

export function withDraft(proposal: Proposal): z.infer<typeof outputSchema> {
  return { ...proposal, draft: hasDraft(proposal) ? toMarkdown(draftPage(proposal)) : null };
}
