// Places a commit by what a repro does on its build.
import * as z from "zod";
import type { Case } from "../../../engine/judge/case.js";
import { judgeRun } from "../../../engine/judge/judge.js";
import { mayVary } from "../../../engine/judge/noise.js";
import { type Target, withSettings } from "../../../engine/model.js";
import { type Observation, observationSchema } from "../../../engine/observation.js";
import { withEngine } from "../../../engine/run/engine.js";
import type { Position } from "../../../engine/search/search.js";
import { short } from "../../../platform/git/objects.js";
import { contentHash } from "../../../platform/support/hash.js";
import { framesIn } from "../../../report/claims/traces.js";
import type { BisectStep } from "../evidence.js";
import { type Contrast, classify, contrastOf, describe } from "./contrast.js";
import { notBuilt, type Probe, type ProbeInput, type Stop, unconfirmed } from "./probe.js";
import { prepareRepro } from "./repro.js";

const RUNS = { steady: 2, varying: 10, most: 40 };
/** The accepted chance that an intermittent bug shows in none of the runs of a bad commit. */
const MISS = 0.01;

const attemptsSchema = z.array(observationSchema);
const commitResultSchema = z.object({ result: z.enum(["good", "bad", "skip"]), detail: z.string() });
type CommitResult = Omit<BisectStep, "commit">;

export async function behaviourProbe(setting: ProbeInput): Promise<Probe | Stop> {
  const { span, older, newer, context, observe, record } = setting;
  const report = await prepareRepro(setting.report, span.bad === "older" ? [older, newer] : [newer, older], context);
  if ("status" in report) return report;
  const { workload, repairs, outline } = report.draft;
  const key = contentHash(workload, report.settings, report.claim);
  const atEnds = mayVary(workload) || report.circumstances.intermittent ? RUNS.varying : RUNS.steady;
  const [before = [], after = []] = await observe(
    `ends ${key} ${span.older} ${span.newer}`,
    attemptsSchema.array(),
    async () => [await runOn(older, report, atEnds, setting), await runOn(newer, report, atEnds, setting)],
  );
  const contrast = contrastOf(before, after, report, span.bad);
  if ("status" in contrast) {
    record({ commit: span.older, ...byReport(before, report) });
    record({ commit: span.newer, ...byReport(after, report) });
    return { ...contrast, program: workload.source };
  }

  const failing = contrast.bad.filter((run) => classify(run, contrast, report) === "bad");
  const rate = failing.length / contrast.bad.length;
  // The number of runs assumes half the failure rate that was seen, since a few runs may overstate it.
  const runs = rate === 1 ? 1 : Math.min(RUNS.most, Math.ceil(Math.log(MISS) / Math.log(1 - Math.max(rate / 2, 0.01))));
  const placeOf = ({ result }: CommitResult): Position =>
    result === "skip" ? result : (result === "bad") === (contrast.badEnd === "newer") ? "after" : "before";
  const look = (commit: string, count: number): Promise<CommitResult> =>
    observe(`run ${key} ${commit} ${count}`, commitResultSchema, () =>
      resultAt(commit, count, contrast, report, setting),
    );
  const good = { result: "good", detail: describe(contrast.good[0]) } as const;
  const bad = { result: "bad", detail: describe(failing[0]) } as const;
  record({ commit: span.older, ...(contrast.badEnd === "older" ? bad : good) });
  record({ commit: span.newer, ...(contrast.badEnd === "newer" ? bad : good) });

  const seen = new Map<string, CommitResult>();
  return {
    change: contrast.badEnd === "newer" ? "break" : "fix",
    program: workload.source,
    benchmark: null,
    notes: [
      ...repairs.map((repair) => `${repair}.`),
      ...(contrast.claimed
        ? []
        : [
            "No run matches what the report describes, so the search followed the difference between the first and last commits.",
          ]),
      ...(runs > 1
        ? [`The problem showed in ${failing.length} of ${contrast.bad.length} runs, so each commit got up to ${runs}.`]
        : []),
    ],
    names: async () => [
      ...outline.words,
      ...failing
        .slice(0, 1)
        .flatMap(({ exception, detail = "" }) =>
          exception ? [exception, ...exception.inner].map(({ stack }) => stack) : [detail],
        )
        .flatMap(framesIn)
        // Frames are split into names, because generics, lambdas and state machines each mangle a name in their own
        // way.
        .flatMap((frame) => frame.split(/\W+|(?<=\b[a-z])__/)),
    ],
    doubt: (commit) => seen.delete(commit),
    async place(commit) {
      const seenAt = seen.get(commit) ?? (await look(commit, runs));
      if (!seen.has(commit)) record({ commit, ...seenAt });
      seen.set(commit, seenAt);
      return placeOf(seenAt);
    },
    async confirm(parent, commit) {
      const count = Math.max(runs, atEnds);
      const [first, second] = [await look(parent, count), await look(commit, count)];
      if (placeOf(first) !== "before") return unconfirmed(parent, first.detail);
      if (placeOf(second) !== "after") return unconfirmed(commit, second.detail);
      const detail = `At ${short(commit)} the repro ${second.detail}, and at ${short(parent)} it ${first.detail}.`;
      return { share: 1, detail, ratio: null };
    },
  };
}

function byReport(runs: Observation[], report: Case): CommitResult {
  const run = runs.find((one) => judgeRun(one, report).standing === "bad") ?? runs[0];
  const standing = run ? judgeRun(run, report).standing : "unknown";
  return { result: standing === "unknown" ? "skip" : standing, detail: describe(run) };
}

/** Runs the repro at a commit up to `count` times. One bad run outweighs any number of good ones. */
async function resultAt(
  commit: string,
  count: number,
  contrast: Contrast,
  report: Case,
  setting: ProbeInput,
): Promise<CommitResult> {
  const side = await setting.side(commit);
  if ("failure" in side) return { result: "skip", detail: notBuilt(side) };
  const isGood = (run: Observation): boolean => classify(run, contrast, report) === "good";
  const runs = await runOn(side, report, count, setting, (run) => !isGood(run));
  const last = runs.at(-1);
  return { result: last ? classify(last, contrast, report) : "skip", detail: describe(last) };
}

function runOn(
  side: Target,
  report: Case,
  count: number,
  { context }: ProbeInput,
  isEnough = (run: Observation): boolean => run.outcome === "timeout" && judgeRun(run, report).sure,
): Promise<Observation[]> {
  return withEngine(context, async (engine) => {
    const runs: Observation[] = [];
    const [{ workload }, target] = [report.draft, withSettings(side, report.settings)];
    while (runs.length < count && !runs.some(isEnough)) {
      const run = await engine.run(workload, target);
      runs.push(run.stall === "busy" && workload.mayHang ? await engine.runAlone(workload, target) : run);
    }
    return runs;
  });
}
