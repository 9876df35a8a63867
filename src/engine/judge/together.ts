// What runs say of each other. One run's doubt is often settled by its neighbours along the axis.
import { concreteOf, isFailure } from "../../report/claims/expectation.js";
import type { Standing } from "../observation.js";
import { executed } from "../observation.js";
import type { Case, Judged, Judgement } from "./case.js";
import { bad, unknown } from "./case.js";
import { endsCleanly } from "./matchers/ending.js";
import { match } from "./matchers/index.js";
import { behaveAlike } from "./noise.js";
import type { Numbering } from "./numbering.js";
import { see, summaryOf } from "./seen.js";

export function judgeTogether(runs: Judged[], report: Case, numbering: Numbering): Judged[] {
  const { draft, claim, versions } = report;
  const isNamed =
    (named: string[]) =>
    ({ version }: Judged): boolean =>
      named.some((one) => numbering.compare(one, version) === 0);
  const alike = (a: Judged, b: Judged): boolean => behaveAlike([a.observation], [b.observation], draft.workload);
  const having = (standing: Standing): Judged[] => runs.filter(({ judgement }) => judgement.standing === standing);
  const sure = having("bad").filter(({ judgement }) => judgement.sure);
  const pool = sure.length > 0 ? sure : having("bad");
  const bug = pool.findLast(isNamed(versions.failing)) ?? pool.at(-1);
  const fails = (run: Judged): boolean => {
    const seen = see(run.observation, draft);
    return (
      !endsCleanly(seen) ||
      seen.observation.diagnostics.length > 0 ||
      match({ kind: "fails-assertion" }, seen).fit === "match" ||
      concreteOf(claim, "actual").some(({ check }) => isFailure(check) && match(check, seen).fit === "match")
    );
  };
  const wanted = having("good").find(({ judgement }) => judgement.by === "result" && judgement.sure);
  // What a version prints that the report calls good, or that came before the regression it reports, is what it expects.
  const before =
    bug && versions.working.length === 0 && claim.callsItRegression
      ? runs
          .slice(
            0,
            runs.findIndex(({ judgement }) => judgement.standing === "bad"),
          )
          .findLast(({ observation }) => executed(observation))
      : undefined;
  const working = [...runs.filter(isNamed(versions.working)), ...(before ? [before] : [])].filter(
    ({ judgement }) => judgement.by === "other-result",
  );

  function settle(run: Judged): Judgement {
    const { judgement, observation } = run;
    const seen = (): string => summaryOf(see(observation, draft));
    if (judgement.needsContrast && having("good").length === 0)
      return unknown(`${seen()}, and the program has other cases that may be the cause`);
    if (judgement.standing === "bad") {
      const isOther =
        bug &&
        !judgement.sure &&
        (observation.exception?.type !== bug.observation.exception?.type ||
          (bug.judgement.sure && !fails(run) && !alike(run, bug)));
      return isOther ? unknown(`${seen()}, which is not quite what the report describes`) : judgement;
    }
    if (judgement.by === "other-result")
      return bug && !working.some((other) => alike(other, run)) ? unknown(judgement.why) : judgement;
    // A failure's absence says nothing where the bug is a wrong result.
    if (judgement.by === "no-failure") return bug && !fails(bug) ? unknown(seen()) : judgement;
    const isOtherOutput =
      judgement.standing === "unknown" &&
      observation.outcome === "ok" &&
      !fails(run) &&
      wanted &&
      !fails(wanted) &&
      !alike(wanted, run);
    // Once a version prints just what was expected, anything else on the reported one is the complaint.
    const isReported = (one: Judged): boolean =>
      isNamed(versions.failing)(one) && !isNamed(versions.working)(one) && one.judgement.standing === "unknown";
    if (
      isOtherOutput &&
      !bug &&
      concreteOf(claim, "actual").length === 0 &&
      (versions.failing.length === 0 || runs.some((other) => isReported(other) && alike(other, run)))
    )
      return bad(`${seen()}, and not the expected output`, wanted.judgement.basis, false);
    return judgement;
  }
  return runs.map((run) => ({ ...run, judgement: settle(run) }));
}
