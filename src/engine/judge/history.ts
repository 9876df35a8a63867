// Where, along a row of versions, the bug came and went.

import type { Standing } from "../observation.js";

export interface JudgedVersion {
  version: string;
  standing: Standing;
}

export interface Edges {
  regression: { lastGood: string; firstBad: string } | null;
  fixedIn: string | null;
}

/** `steps` is oldest first. Of several regressions, the last one up to the reported version is meant. */
export function edgesOf(steps: JudgedVersion[], isUpToReported: (version: string) => boolean): Edges {
  const judged = steps.filter(({ standing }) => standing !== "unknown");
  const breaks = judged.flatMap((step, index) => {
    const before = judged[index - 1];
    return step.standing === "bad" && before?.standing === "good"
      ? [{ lastGood: before.version, firstBad: step.version }]
      : [];
  });
  const regression = breaks.findLast(({ firstBad }) => isUpToReported(firstBad)) ?? breaks[0] ?? null;
  const lastBad = judged.findLastIndex(({ standing }) => standing === "bad");
  return { regression, fixedIn: (lastBad >= 0 && judged[lastBad + 1]?.version) || null };
}
