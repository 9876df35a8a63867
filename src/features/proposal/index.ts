import * as z from "zod";
import { toMarkdown } from "../../platform/page/markdown.js";
import { runTool, type Task, type Tool } from "../tool.js";
import { gather } from "./background.js";
import { draftPage, hasDraft } from "./draft-page.js";
import { type Background, backgroundSchema, type Proposal, proposalSchema } from "./evidence.js";
import { proposalPage } from "./page.js";
import { type ProposeOptions, propose, proposeOptionsSchema } from "./propose.js";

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
