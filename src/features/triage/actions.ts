// What follows from a triage besides its comment, where the repository has opted in: labels, and tagging subscribers.

import type { IssueAction } from "../tool.js";
import type { TriageConfig } from "./config.js";
import type { TriageEvidence } from "./evidence.js";
import { areaScheme } from "./learn/area-names.js";

const NEEDS_INFO_LABEL = "needs-author-action";

export function triageActions(evidence: TriageEvidence, { triage }: { triage: TriageConfig }): IssueAction[] {
  const { apply, currentArea, recommendation, confidence, safety, repro } = evidence;
  const actions: IssueAction[] = [];
  if (triage.areaLabel && apply && !currentArea)
    actions.push({ kind: "label", purpose: "area-label", name: apply, isRival: areaScheme(triage.areaLabels) });
  if (triage.needsInfoLabel && recommendation === "needs-info" && confidence === "high" && !repro?.pendingBuilds)
    actions.push({ kind: "label", purpose: "needs-info-label", name: NEEDS_INFO_LABEL });
  if (triage.tagSubscribers && !safety.some(({ kind }) => kind === "vulnerability"))
    actions.push({ kind: "notify-subscribers", area: currentArea ?? apply });
  return actions;
}
