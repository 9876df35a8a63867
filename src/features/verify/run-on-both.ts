// Runs one report's repro on the library as built from the base and from the head.
import type { Context } from "../../engine/context.js";
import type { Judged } from "../../engine/judge/case.js";
import { mayVary } from "../../engine/judge/noise.js";
import { packageNumbering } from "../../engine/judge/numbering.js";
import type { Failure, Target } from "../../engine/model.js";
import { isUnbuildable, withEngine } from "../../engine/run/engine.js";
import { isSteadyStep } from "../../engine/search/conclusion.js";
import { confirmHangs } from "../../engine/search/hangs.js";
import { RACE_RUNS } from "../../engine/search/repeat.js";
import { Series, shown } from "../../engine/search/series.js";
import { libraryRuntime } from "../../engine/targets/commits.js";
import { onHead } from "../../engine/targets/package-versions.js";
import { prepareReport } from "../../engine/workloads/prepare.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { InputError } from "../../platform/support/errors.js";
import { unique } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import { scan } from "../../report/safety.js";
import type { ReportResult, VerifyEvidence } from "./evidence.js";
import type { VerifyOptions } from "./options.js";

const RUNS = 2;
const NOT_RUN = { number: null, verdict: "inconclusive", base: null, head: null, program: null } as const;

export function runOnBoth(
  report: Report,
  commits: VerifyEvidence["commits"],
  options: VerifyOptions,
  context: Context,
): Promise<ReportResult> {
  if (context.project?.pull && scan(report).some(({ kind }) => kind === "hostile-code" || kind === "vulnerability"))
    return Promise.resolve(notRun("A person should read it before its code is run."));
  return withEngine({ ...context, deferBuilds: false }, async (engine) => {
    const found = await prepareReport(report, { ref: commits.head, package: options.package }, engine);
    if ("none" in found) return notRun(found.none);
    const { subject, choice, lineup } = found;
    const { source } = subject ?? {};
    if (!subject || !source) return notRun("Its code does not use this repository's library.");
    const sideOn = (side: "base" | "head", runtime: Runtime): Promise<Target | Failure> =>
      onHead({ ...subject, source: { ...source, head: { ref: side, commit: commits[side] } } }, runtime);
    let result = notRun("It was not run.");
    // The bug may show only on the release of .NET that the report names.
    for (const runtime of unique([await libraryRuntime(undefined, context), lineup.focus])) {
      const [base, head] = [await sideOn("base", runtime), await sideOn("head", runtime)];
      if ("failure" in base) return result.head ? result : notRun(`The base does not build. ${base.failure}`);
      if ("failure" in head) return result.head ? result : notRun(`The head does not build. ${head.failure}`);
      const versions = { failing: [], working: [], mentioned: [] };
      const claim = { ...choice.report.claim, callsItRegression: false };
      const series = new Series(
        engine,
        { ...choice.report, claim, versions },
        packageNumbering(subject.id, head.label),
      );
      const compared = await compare(series, { ...base, unreleased: false }, head);
      if (compared.verdict !== "inconclusive" || !result.head) result = compared;
      if (compared.base?.standing !== "good" || lineup.focus === lineup.newest) break;
    }
    return result;
  }).catch((error: unknown) => {
    if (isUnbuildable(error) || (error instanceof InputError && error.code.startsWith("too-")))
      return notRun(error.message);
    throw error;
  });
}

function notRun(reason: string): ReportResult {
  return { ...NOT_RUN, reason, basis: [] };
}

async function compare(series: Series, ...targets: [Target, Target]): Promise<ReportResult> {
  await series.add(targets);
  await confirmHangs(series);
  const count = series.report.circumstances.intermittent || mayVary(series.workload) ? RACE_RUNS : RUNS;
  await Promise.all(
    series.points
      .filter((point) => shown(point).observation.outcome !== "timeout")
      .map((point) => series.fill(point, count)),
  );
  const [[base, head], [basePoint, headPoint]] = [series.judged(), series.points];
  if (!base || !head || !basePoint || !headPoint) throw new Error("A side was not run.");
  const runOf = ({ observation, judgement }: Judged): ReportResult["base"] => ({
    ...observation,
    standing: judgement.standing,
  });
  const facts = { number: null, base: runOf(base), head: runOf(head), program: series.workload.source };
  const seen = `On the base it ${base.judgement.why}. On the head it ${head.judgement.why}.`;
  const failedBefore = base.judgement.standing === "bad";
  if (head.judgement.standing === "bad" && (failedBefore || head.judgement.sure))
    return { ...facts, verdict: "not-fixed", reason: seen, basis: head.judgement.basis };
  if (!failedBefore || head.judgement.standing !== "good")
    return { ...facts, verdict: "inconclusive", reason: seen, basis: [] };
  if (!isSteadyStep(series, headPoint, basePoint))
    return {
      ...facts,
      verdict: "inconclusive",
      reason: `${seen} It does not fail on every run, so that may be chance.`,
      basis: [],
    };
  return { ...facts, verdict: "fixed", reason: seen, basis: base.judgement.basis };
}
