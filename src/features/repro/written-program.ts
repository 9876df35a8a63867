// A program can print or throw whatever a report claims. So a model's must show something that it could not have staged.
import type { ReproEvidence } from "./evidence.js";
import { storyOf } from "./story.js";

// With these a program can tell releases apart, and act a regression.
const KNOWS_ITS_RUNTIME =
  /^\s*#\s*(el)?if\b|\bVersion\b|\bRuntimeInformation\b|\bRuntimeEnvironment\b|\bAppContext\b|\.Location\b/m;

export function doubted(evidence: ReproEvidence): ReproEvidence {
  const { verdict, frames, program } = evidence;
  if (verdict === "inconclusive") return evidence;
  const acts = KNOWS_ITS_RUNTIME.test(program ?? "");
  const edges = storyOf(evidence);
  const shown = !acts && (frames.length > 0 || edges.regression !== null || edges.fixedIn !== null);
  if (verdict === "reproduced" && shown) return evidence;
  const reason =
    verdict === "not-reproduced"
      ? "The model's program does not show the failure, which does not rule it out."
      : acts
        ? "The model's program can tell which runtime it is on, so it may have staged the result."
        : "The model's program matches the report, but nothing shows that .NET is the cause.";
  return {
    ...evidence,
    verdict: "inconclusive",
    reason,
    basis: [],
    regression: null,
    fixedIn: null,
    packageComparison: null,
    branch: null,
  };
}
