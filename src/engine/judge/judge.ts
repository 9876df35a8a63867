// Is one run bad, good or neither?
import { unique } from "../../platform/support/text.js";
import { isFailure, isResult } from "../../report/claims/expectation.js";
import type { Observation } from "../observation.js";
import type { Case, Judgement } from "./case.js";
import { bad, basisOf, good, unknown } from "./case.js";
import { DETAIL } from "./matchers/match.js";
import { ownFault } from "./own-faults.js";
import type { SeenRun } from "./seen.js";
import { isSelfThrown, see, summaryOf } from "./seen.js";
import type { Hit, Sides } from "./sides.js";
import { concrete, hold, isMismatch, shownBy } from "./sides.js";
import { touchOf } from "./touch.js";
import { judgeUnmatched } from "./unmatched.js";

const UNRELATED = "but the program does not seem to use what the report is about";

export function judgeRun(observation: Observation, { claim, draft }: Pick<Case, "claim" | "draft">): Judgement {
  if (observation.outcome === "cannot-run") return unknown(observation.detail ?? "cannot run here");
  const run = see(observation, draft);
  const fault = ownFault(run, claim);
  if (fault) return unknown(fault);
  const sides = hold(claim, run);
  const { actual, expected } = shownBy(sides);
  const [hit] = [...actual, ...expected];
  if (observation.outcome === "build-error" && hit?.expectation.check.kind !== "diagnoses")
    return unknown("does not build");
  if (claim.swapped)
    return unknown(`${summaryOf(run)}. The report's Expected and Actual seem to be the wrong way round`);
  if (actual.length > 0 && expected.length > 0)
    return unknown(`${summaryOf(run)}, which fits both what the report expects and what it complains of`);
  const touch = touchOf(claim, run);
  if (!hit) return judgeUnmatched(run, sides, claim, touch);
  const { what, detail, text } = hit.match;
  const { source } = hit.expectation;
  const isRare =
    text === undefined ||
    text.length > 10 ||
    (source === "stated" && text.length > 3 && !/^(true|false|null|-?\d+)$/.test(text));
  const isDistinct = detail >= DETAIL.wording && isRare && source !== "comment";
  // A comment comes with its program, so it cannot show that the program belongs to the report.
  if ((touch === "no" && !isDistinct) || (touch === "unknown" && (source === "comment" || detail === DETAIL.part)))
    return unknown(`${what}, ${UNRELATED}`);
  return actual.length > 0 ? judgeBad(hit, run, sides) : judgeGood(hit, run, sides);
}

function judgeBad({ expectation, match }: Hit, run: SeenRun, sides: Sides): Judgement {
  const { check, source } = expectation;
  if (check.kind === "throws" && source === "prose" && match.detail < DETAIL.wording && isSelfThrown(run))
    return unknown("throws an exception of its own, which the report only names in passing");
  if (run.observation.outcome === "out-of-memory" && !isResult(check)) return unknown(summaryOf(run));
  const basis = basisOf([
    expectation,
    ...concrete(sides.expected)
      .slice(0, 1)
      .map((one) => one.expectation),
  ]);
  // The first of several commented cases ends the program, and may be the one that is right.
  const cases = unique(
    concrete(sides.actual, isFailure)
      .map((one) => one.expectation)
      .filter((one) => one.source === "comment")
      .map((one) => JSON.stringify(one.check)),
  );
  const needsContrast =
    source === "comment" &&
    check.kind === "throws" &&
    cases.length > 1 &&
    concrete(sides.actual).every((one) => one.expectation.source === "comment");
  return {
    ...bad(`${match.what}${check.kind === "prints" ? "" : ", as reported"}`, basis, match.detail > DETAIL.part),
    needsContrast,
  };
}

function judgeGood({ expectation, match }: Hit, run: SeenRun, sides: Sides): Judgement {
  const { check } = expectation;
  const isWanted = isFailure(check) || check.kind === "exits" || match.text === undefined;
  const isAllWell =
    isWanted ||
    (run.observation.outcome === "ok" && !run.traces.some(({ chain }) => !match.text?.includes(chain[0]?.type ?? "")));
  if (!isAllWell) return unknown(`prints the expected result, but then ${summaryOf(run)}`);
  const complaints = concrete(sides.actual);
  // What is expected may be printed by a case that always worked, beside a complaint that could not be checked.
  const isCleared =
    complaints.length > 0
      ? complaints.some(isMismatch) || match.detail === DETAIL.whole || (isWanted && run.observation.outcome !== "ok")
      : match.detail === DETAIL.whole || isWanted;
  const isLeftOut =
    concrete(sides.expected, isResult).some((one) => isMismatch(one) && one.expectation.source === "stated") &&
    (match.detail < DETAIL.whole || (check.kind === "value" && complaints.length === 0));
  if (isLeftOut || (!isCleared && complaints.some((one) => isResult(one.expectation.check))))
    return unknown(`${summaryOf(run)}, which cannot be matched to the expected or the actual result`);
  const why =
    check.kind === "prints"
      ? "prints the expected output"
      : match.what.replace(/^(prints|throws) (?=`)/, "$1 the expected ");
  const basis = basisOf([expectation, ...complaints.slice(0, 1).map((one) => one.expectation)]);
  return good(why, basis, "result", isCleared && (match.detail > DETAIL.part || complaints.length > 0));
}
