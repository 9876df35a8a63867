// What the labels and states of the related issues add.

import { issueRef, listed } from "../../../platform/support/text.js";
import type { ReproEvidence } from "../../repro/index.js";
import type { IssueType, Similar } from "../evidence.js";
import type { History, IndexedIssue } from "../history.js";

const MAX_PRECEDENTS = 3;

export function precedents(
  type: IssueType,
  repro: ReproEvidence | null,
  similar: Similar[],
  history: History,
): string[] {
  const related = similar.flatMap(({ number, relation }) => (relation === "related" && history.entry(number)) || []);
  function note(lead: string, holds: (entry: IndexedIssue) => boolean | undefined): string[] {
    const found = related.filter(holds).map(({ number, open }) => `${issueRef(number)}${open ? "" : " (closed)"}`);
    return found.length > 0 ? [`${lead}: ${listed(found.slice(0, MAX_PRECEDENTS))}.`] : [];
  }
  if (type === "api-suggestion" || type === "enhancement")
    return note("Proposed earlier on this subject", ({ type }) => type === "api-suggestion" || type === "enhancement");
  return repro?.regression ? note("Related, and labelled a breaking change", ({ breaking }) => breaking) : [];
}
