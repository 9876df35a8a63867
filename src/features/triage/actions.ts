// What follows from a triage besides its comment, where the repository has opted in: labels, and tagging subscribers.

import type { JobContext } from "../../app/github/handlers/handler.js";
import type { Page } from "../../platform/page/page.js";
import { quote } from "../../platform/support/text.js";
import type { Results } from "../../tools/results.js";
import { triageEvidenceSchema } from "./evidence.js";
import { isAreaLabel } from "./learn/area-names.js";

const NEEDS_INFO_LABEL = "needs-author-action";

/** Returns what to add to the automatic comment. */
export async function actOnTriage(
  results: Results,
  { config, publisher, histories, target }: JobContext,
): Promise<Page> {
  const evidence = triageEvidenceSchema.safeParse(results.find(({ tool }) => tool === "triage")?.evidence).data;
  if (!evidence) return [];
  const { apply, currentArea, recommendation, confidence } = evidence;
  const { areaLabel, needsInfoLabel, tagSubscribers } = config.triage;
  if (areaLabel && apply && !currentArea) await publisher.label("area-label", apply, isAreaLabel);
  if (needsInfoLabel && recommendation === "needs-info" && confidence === "high")
    await publisher.label("needs-info-label", NEEDS_INFO_LABEL);
  if (!tagSubscribers || evidence.safety.some(({ kind }) => kind === "vulnerability")) return [];

  // An edit that keeps the same mentions notifies nobody, so the first area's line stays as it is.
  const issues = histories.issues(target.repositoryId);
  const area = issues.action(target.number, "subscribers")?.value ?? currentArea ?? apply;
  const handles = area === null ? [] : (histories.repositories.state(target.repositoryId).owners[area] ?? []);
  if (area === null || handles.length === 0) return [];
  if (!config.dryRun) issues.recordAction(target.number, "subscribers", area);
  return [{ kind: "mention", text: `Subscribers of ${quote(area)}:`, handles }];
}
