// A run that shows neither role may still tell something: by what is absent from it, or by its own assertions.
import { hasToken, quote, unique } from "../../platform/support/text.js";
import type { Basis, Claim } from "../../report/claims/expectation.js";
import { isFailure, isResult } from "../../report/claims/expectation.js";
import type { Judgement } from "./case.js";
import { bad, basisOf, good, unknown } from "./case.js";
import { assertionsOf } from "./matchers/assertion.js";
import { endsCleanly } from "./matchers/ending.js";
import { match } from "./matchers/index.js";
import { plainValue, tailsOf } from "./matchers/value.js";
import type { SeenRun } from "./seen.js";
import { isSelfThrown, summaryOf } from "./seen.js";
import type { Held, Sides } from "./sides.js";
import { concrete, isMismatch } from "./sides.js";
import type { Touch } from "./touch.js";

export function judgeUnmatched(run: SeenRun, sides: Sides, claim: Claim, touch: Touch): Judgement {
  const judgement =
    touch === "no"
      ? undefined
      : (byAssertion(run, sides, claim) ??
        byMissingException(run, sides, claim) ??
        byAbsence(run, sides, claim) ??
        byOtherResult(run, sides));
  if (!judgement || (touch === "unknown" && judgement.standing === "bad"))
    return unknown(`${summaryOf(run)}${whyUnmatched(run, sides, touch)}`);
  return touch === "yes" ? judgement : { ...judgement, sure: false };
}

function whyUnmatched({ observation: { outcome }, lines }: SeenRun, { actual, expected }: Sides, touch: Touch): string {
  if (!["ok", "exception", "crash"].includes(outcome)) return "";
  if (touch === "no") return ", and the program does not seem to use what the report is about";
  if (outcome !== "ok")
    return concrete(actual).length > 0
      ? ", which is not what the report describes"
      : ", and the report does not say exactly what it saw";
  if (lines.length === 0) return ", so there is no result to compare";
  return concrete([...actual, ...expected]).length > 0
    ? ", which cannot be matched to the expected or the actual result"
    : ", and the report states no exact result to compare that with";
}

const expectationsOf = (held: Held[]): Basis => basisOf(held.slice(0, 2).map(({ expectation }) => expectation));

/** An assertion that fails is the complaint, unless the report complains of something else. */
function byAssertion(run: SeenRun, { actual }: Sides, { complainsOfMore }: Claim): Judgement | undefined {
  const { observation, draft } = run;
  const assertion = match({ kind: "fails-assertion" }, run);
  const basis = assertionsOf(draft)
    .slice(0, 3)
    .map((quote) => ({ role: "expected", quote }) as const);
  const message = observation.exception?.message ?? "";
  const named = concrete(actual, isFailure).map(({ expectation }) => expectation.check);
  if (assertion.fit === "match") {
    // An assertion about an exception, or about a value, has the reported one in its message.
    const isInMessage = concrete(actual).some(({ expectation: { check } }) =>
      check.kind === "throws"
        ? check.chain.some(({ type }) => message.includes(type))
        : check.kind === "value" && hasToken(message, check.text),
    );
    if (!isInMessage && named.length > 0) return undefined;
    const hasControl =
      observation.outcome === "crash" &&
      /Assert\(.*\/\/.*\b(good|ok|pass\w*|works|fine)\b/i.test(draft.workload.source);
    const words: Basis = basis.length > 0 ? basis : [{ role: "expected", quote: run.lines.slice(0, 2).join("\n") }];
    return { ...bad(assertion.what, words, isInMessage), needsContrast: hasControl };
  }
  const saysItFails = actual.some(({ expectation, match }) => isFailure(expectation.check) && match.fit === "match");
  const guard = /\bif ?\(.*\)\s*\{?\s*throw new .*/.exec(draft.workload.source)?.[0];
  if (
    guard &&
    (saysItFails || observation.exception?.type === "System.Exception") &&
    named.length === 0 &&
    isSelfThrown(run)
  )
    return bad("fails its own check", [{ role: "expected", quote: guard }], false);
  if (assertion.fit !== "mismatch" || !endsCleanly(run) || named.some(({ kind }) => kind !== "fails-assertion"))
    return undefined;
  const isAll = named.length > 0 || (concrete(actual).length === 0 && !complainsOfMore);
  return good(
    "passes its assertions",
    [...expectationsOf(concrete(actual)), ...basis],
    "no-failure",
    isAll && !/\bcatch\b/.test(draft.workload.source),
  );
}

/** The report names an exception that should be thrown, and says that none is. */
function byMissingException(
  run: SeenRun,
  { actual, expected }: Sides,
  { complainsOfMore }: Claim,
): Judgement | undefined {
  const wanted = concrete(expected, ({ kind }) => kind === "throws").filter(isMismatch);
  const saysSo = actual.filter(({ expectation }) => expectation.check.kind === "succeeds");
  const isStated = wanted.some(({ expectation }) => expectation.source !== "prose");
  if (
    wanted.length === 0 ||
    !endsCleanly(run) ||
    concrete(actual).some(isMismatch) ||
    concrete(actual, isFailure).length > 0
  )
    return undefined;
  if (saysSo.length === 0 && (!isStated || complainsOfMore)) return undefined;
  return bad(
    "ends without the expected exception",
    [...expectationsOf(wanted), ...expectationsOf(saysSo).slice(0, 1)],
    saysSo.length > 0,
  );
}

/** The failure is gone, with nothing else wrong. */
function byAbsence(run: SeenRun, { actual, expected }: Sides, { complainsOfMore }: Claim): Judgement | undefined {
  const failures = actual.filter(({ expectation: { check } }) => isFailure(check));
  const named = concrete(failures);
  const wantsFailure =
    expected.some(({ expectation }) => isFailure(expectation.check) && expectation.source !== "prose") ||
    concrete(expected, isFailure).length > 0;
  const results = concrete(expected, isResult).filter(({ expectation }) => expectation.source !== "prose");
  if (failures.length === 0 || !endsCleanly(run) || wantsFailure || (results.some(isMismatch) && run.lines.length > 0))
    return undefined;
  // Analyzers and MSBuild are not run, so a clean build does not rule the report out.
  if (failures.every(({ expectation }) => expectation.check.kind === "diagnoses"))
    return good("builds without the reported diagnostic", expectationsOf(failures), "no-failure", false);
  if (run.draft.workload.driver === "build") return undefined;
  const isStated = named.some(({ expectation }) => expectation.source !== "prose") || !complainsOfMore;
  // A report that also says "no error" may have been misread.
  const saysNone = actual.some(
    ({ expectation }) =>
      expectation.check.kind === "succeeds" &&
      named.some((one) => one.expectation.check.kind === "throws" && one.expectation.quote === expectation.quote),
  );
  const isAll = concrete(actual).every(isMismatch) && results.length === 0 && !saysNone;
  return good(
    named.length > 0 ? "ends without the reported failure" : "ends normally",
    expectationsOf(named.length > 0 ? named : failures),
    "no-failure",
    named.length > 0 && isStated && isAll,
  );
}

/** The report gives a result for one role only, and the run has another. */
function byOtherResult(run: SeenRun, sides: Sides): Judgement | undefined {
  const [actual, expected] = [concrete(sides.actual), concrete(sides.expected)];
  const given = [...actual, ...expected];
  if (
    run.observation.outcome !== "ok" ||
    run.traces.length > 0 ||
    given.length === 0 ||
    (actual.length > 0 && expected.length > 0)
  )
    return undefined;
  if (!given.every((one) => isResult(one.expectation.check) && isMismatch(one))) return undefined;
  const values = unique(
    given.map(({ expectation: { check } }) => (check.kind === "value" ? plainValue(check.text) : "")),
  );
  const [line = ""] = run.lines;
  const printed = tailsOf(line).at(-1) ?? plainValue(line);
  const areBoth = (shape: RegExp): boolean =>
    run.lines.length === 1 && values.length === 1 && [printed, ...values].every((value) => shape.test(value));
  const isOpposite = areBoth(/^(true|false)$/);
  const why = `prints ${quote(line)}`;
  if (actual.length > 0)
    return isOpposite
      ? good(why, expectationsOf(actual), "result")
      : good(`${summaryOf(run)}, and not the reported result`, expectationsOf(actual), "other-result", false);
  const isStated = expected.every(({ expectation }) => expectation.source !== "prose");
  // 0.1 may be what the reporter writes for 0.10000000149.
  const isApart =
    areBoth(/^-?\d+$/) ||
    (areBoth(/^-?\d+(\.\d+)?$/) && Math.abs(Number(printed) - Number(values[0])) > 0.01 * Math.abs(Number(values[0])));
  return (isOpposite || isApart) && (isStated || isOpposite)
    ? bad(`${why}, where the report expects ${quote(values[0] ?? "")}`, expectationsOf(expected), false)
    : undefined;
}
