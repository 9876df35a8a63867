// A repro's result along the axis that its verdict is about: a library's versions, or else the releases of .NET.
import type { Edges } from "../../engine/judge/history.js";
import type { ReproEvidence, Run } from "./evidence.js";

export interface Story extends Edges {
  /** The package's id, where the report is about a library. */
  library?: string;
  /** Oldest first. */
  runs: (Run & { version: string })[];
  /** The branch that has the fix, where the newest release still has the bug. */
  fixedOn?: string;
  /** The branch that shows the bug, unless it is merely older than the fix. */
  failsOn?: string;
}

export function storyOf(evidence: ReproEvidence): Story {
  const { packageComparison: comparison, branch, verdict, regression, fixedIn } = evidence;
  if (!comparison?.subject)
    return { regression, fixedIn, runs: evidence.runs.map((run) => ({ ...run, version: run.runtime })) };
  const newest = comparison.runs.at(-1);
  const isUnreleased = branch?.ahead && newest?.standing === "bad" && newest.version === comparison.subject.newest;
  const shown = verdict === "reproduced" ? branch : null;
  return {
    library: comparison.id,
    runs: comparison.runs,
    regression: comparison.regression,
    fixedIn: comparison.fixedIn,
    fixedOn: isUnreleased && shown?.standing === "good" ? shown.ref : undefined,
    failsOn: shown?.standing === "bad" && (shown.ahead || !comparison.fixedIn) ? shown.ref : undefined,
  };
}
