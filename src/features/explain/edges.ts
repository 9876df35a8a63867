// The neighbouring points of a series between which something changed.
import type { SeriesConclusion } from "../../engine/search/conclusion.js";
import type { Point, Series } from "../../engine/search/series.js";
import { pairs, standingOf } from "../../engine/search/series.js";

export interface Edge {
  /** `change` is a difference that the report's words do not call good or bad. */
  change: "break" | "fix" | "change";
  older: Point;
  newer: Point;
}

/** The regression first. A branch counts as the newest point. */
export function edgesIn(series: Series, { verdict, regression, fixedIn }: SeriesConclusion): Edge[] {
  const judged = series.judged().filter(({ judgement }) => judgement.standing !== "unknown");
  const steps = pairs(judged).flatMap(([from, to]): Edge[] => {
    const [older, newer] = [series.at(from.version), series.at(to.version)];
    if (!older || !newer || from.judgement.standing === to.judgement.standing) return [];
    const change = to.judgement.standing === "bad" ? "break" : "fix";
    const isKnown = newer.target.unreleased || to.version === (change === "break" ? regression?.firstBad : fixedIn);
    return isKnown && verdict === "reproduced" ? [{ change, older, newer }] : [];
  });
  const edges = ["break", "fix"].flatMap((change) => steps.findLast((step) => step.change === change) ?? []);
  const last = series.changes().findLast(([, to]) => standingOf(to) === "bad") ?? series.changes().at(-1);
  return edges.length > 0 || !last ? edges : [{ change: "change", older: last[0], newer: last[1] }];
}
