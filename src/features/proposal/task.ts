import * as z from "zod";
import { toMarkdown } from "../../platform/page/markdown.js";
import type { Report } from "../../report/report.js";
import { runTool, type Task } from "../tool.js";
import type { TriageContext } from "../triage/index.js";
import { gather } from "./background.js";
import { draftPage, hasDraft } from "./draft-page.js";
import { type Background, backgroundSchema, type Proposal, proposalSchema } from "./evidence.js";
import { type ProposeOptions, propose, proposeOptionsSchema } from "./propose.js";

export const draftedSchema = proposalSchema.extend({ draft: z.string().nullable() });

/** Every phase but `gather`, which needs the issue history and so cannot go to a runner. */
export const studyTask: Task<{ options: ProposeOptions; background: Background }, Proposal> = {
  name: "study-proposal",
  input: z.object({ options: proposeOptionsSchema, background: backgroundSchema }),
  output: proposalSchema,
  run: (report, { options, background }, context) => propose(report, background, options, context),
};

export function withDraft(proposal: Proposal): DraftedProposal {
  return { ...proposal, draft: hasDraft(proposal) ? toMarkdown(draftPage(proposal)) : null };
}

export type DraftedProposal = z.infer<typeof draftedSchema>;

export async function proposeAndDraft(
  report: Report,
  options: unknown,
  context: TriageContext,
): Promise<DraftedProposal> {
  return withDraft(await runTool(studyTask, report, { options, background: await gather(report, context) }, context));
}
