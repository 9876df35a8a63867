import type { Feature, Tool } from "../tool.js";
import type { TriageContext } from "../triage/index.js";
import { apiChangesPage } from "./api-changes-page.js";
import { proposalPublication } from "./commit.js";
import { type ProposalConfig, proposalConfigSchema } from "./config.js";
import { proposalPage } from "./page.js";
import { type ProposeOptions, proposeOptionsSchema } from "./propose.js";
import {
  type ApiChanges,
  type ApiChangesOptions,
  apiChanges,
  apiChangesOptionsSchema,
  apiChangesSchema,
} from "./pull/api-changes.js";
import { isReferenceSource } from "./pull/reference-files.js";
import { type DraftedProposal, draftedSchema, proposeAndDraft, studyTask, withDraft } from "./task.js";
import { writePrototype } from "./write-prototype.js";

export type { ApiVersion } from "./api/api-diff.js";
export { apiDiff } from "./api/api-diff.js";
export type { LocalAssemblies } from "./api/local-files.js";
export { openLocal } from "./api/local-files.js";
export { withOwnCompiler } from "./api/long-job.js";
export type { SourceOptions } from "./api/reference-source.js";
export { referenceSource } from "./api/reference-source.js";
export { releaseEntries } from "./api/release.js";
export { apiDiffPage } from "./api-diff-page.js";

export type { Proposal } from "./evidence.js";
export { proposalSchema } from "./evidence.js";
export { proposalPage } from "./page.js";

export const proposeTool: Tool<ProposeOptions, DraftedProposal, TriageContext> = {
  name: "propose",
  description: "Check an API proposal, build and test its prototype, and draft it for review",
  input: proposeOptionsSchema,
  output: draftedSchema,
  learns: true,
  usesProject: true,
  run: proposeAndDraft,
  page: (proposal) => proposalPage(proposal),
  isNews: ({ status }) => status !== "needs-input",
  publication: proposalPublication,
  async assist(sketch, report, options, model, context) {
    if (sketch.status !== "needs-prototype" || sketch.phase === "gather" || sketch.phase === "research")
      return undefined;
    return { wrote: "prototype", evidence: await writePrototype(report, sketch, options, model, context) };
  },
  ofModelCode(proposal, model) {
    const evidence = withDraft({ ...proposal, writtenBy: { model, review: "", decisions: "", questions: "" } });
    return { evidence, wrote: evidence.draft ? "prototype" : "program" };
  },
};

const apiChangesTool: Tool<ApiChangesOptions, ApiChanges> = {
  name: "api-changes",
  description: "Show the public API that a branch changes, its breaks, and the new members that lack docs",
  input: apiChangesOptionsSchema,
  output: apiChangesSchema,
  usesProject: true,
  run: apiChanges,
  page: apiChangesPage,
  isNews: ({ added }) => added.length > 0,
  actions: ({ referenceFiles }, { proposal }: { proposal: ProposalConfig }) =>
    proposal.docsLabel && referenceFiles.length > 0
      ? [{ kind: "label", purpose: "docs-label", name: "new-api-needs-documentation" }]
      : [],
  refusesModelCode: true,
};

export const proposalFeature = {
  tools: [proposeTool, apiChangesTool],
  tasks: [studyTask],
  conditions: { "changes-reference-source": ({ paths = [] }) => paths.some(isReferenceSource) },
  config: { proposal: proposalConfigSchema },
} satisfies Feature;
export { proposalPublication } from "./commit.js";
