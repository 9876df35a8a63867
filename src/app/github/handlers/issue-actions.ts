// Carries out what tools ask for besides their comment.

import type { Page } from "../../../platform/page/page.js";
import { quote } from "../../../platform/support/text.js";
import { toolNamed } from "../../../tools/registry.js";
import { MODEL, type Results } from "../../../tools/results.js";
import type { JobContext } from "./handler.js";

/** Returns what to add to the automatic comment. */
export async function carryOutActions(results: Results, context: JobContext): Promise<Page> {
  const added: Page = [];
  for (const { tool, evidence } of results.filter((result) => result.tool !== MODEL)) {
    const { actions, output } = toolNamed(tool);
    for (const action of actions?.(output.parse(evidence), context.config) ?? []) {
      if (action.kind === "label") await context.publisher.label(action.purpose, action.name, action.isRival);
      else added.push(...mentionSubscribers(action.area, context));
    }
  }
  return added;
}

function mentionSubscribers(wanted: string | null, { config, histories, target }: JobContext): Page {
  // An edit that keeps the same mentions notifies nobody, so the first area's line stays as it is.
  const issues = histories.issues(target.repositoryId);
  const area = issues.action(target.number, "subscribers")?.value ?? wanted;
  const handles = area === null ? [] : (histories.repositories.state(target.repositoryId).owners[area] ?? []);
  if (area === null || handles.length === 0) return [];
  if (!config.dryRun) issues.recordAction(target.number, "subscribers", area);
  return [{ kind: "mention", text: `Subscribers of ${quote(area)}:`, handles }];
}
