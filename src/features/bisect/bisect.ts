// Finds the commit that changed a benchmark's speed or a repro's result, or ranks the commits where it cannot.

import type { Recipe } from "../../engine/build/recipe.js";
import { EXPERIMENTAL_BUILD } from "../../engine/build/runtime-repository.js";
import type { Context } from "../../engine/context.js";
import type { Failure } from "../../engine/model.js";
import { short } from "../../platform/git/objects.js";
import { plural } from "../../platform/support/text.js";
import { checkSize, type Report } from "../../report/report.js";
import { readAutofiler } from "../perf/index.js";
import { CommitSearch } from "./commit-search.js";
import { type Conclusion, foundCulprit, ranked } from "./conclude.js";
import type { CommitRange } from "./ends.js";
import { type BisectEvidence, withoutSearch } from "./evidence.js";
import { type Line, lineBetween } from "./history.js";
import { lackOfRoom, lackOfSdk, roomToBuild } from "./obstacles.js";
import type { BisectOptions } from "./options.js";
import { type BisectPlan, planBisect } from "./plan.js";
import { describePlatform } from "./platform.js";
import { type ProbeFactory, probesFor, startProbe } from "./probe/choose.js";
import { isForTheWorse, notBuilt, type Probe, type Stop } from "./probe/probe.js";
import { recipeFor } from "./recipe.js";
import { BisectRun, OutOfTime } from "./session.js";

export async function bisect(report: Report, options: BisectOptions, context: Context): Promise<BisectEvidence> {
  checkSize(report);
  const plan = await planBisect(report, options, context);
  const [span] = plan.ends.spans;
  const line = await lineBetween(plan.repository, span.older, span.newer);
  const starts = await probesFor(report, context.toolchain.compiler);
  const obstacles = [...("status" in starts ? [starts.reason] : []), ...(await obstaclesTo(plan))];
  const ending: Conclusion =
    "status" in starts || obstacles.length > 0
      ? { status: "not-feasible", reason: obstacles.join(" "), ...(await ranked(line, plan)) }
      : await search(plan, starts, await recipeFor(plan));
  return { ...withoutSearch(ending.status, ending.reason), ends: endsOf(span, line, plan), ...ending };
}

async function obstaclesTo(plan: BisectPlan): Promise<string[]> {
  const { repository, options, platform, preset, ends, context, report } = plan;
  if (!options.run) return ["With `--no-run`, the commits are only ranked."];
  const [{ older, newer }] = ends.spans;
  // A library is built in seconds, so it is worth a try on any platform.
  const elsewhere = platform.specific && !options.anyPlatform && (preset === "runtime" || readAutofiler(report));
  return [
    ...(elsewhere ? [`${describePlatform(platform)} Add \`--any-platform\` to bisect here anyway.`] : []),
    ...lackOfRoom(await roomToBuild(plan), context.toolchain.home),
    ...(preset === "runtime" ? await lackOfSdk(repository, [older, newer], context.settings) : []),
  ];
}

function endsOf({ older, newer }: CommitRange, line: Line, { ends }: BisectPlan): BisectEvidence["ends"] {
  return { older, newer, source: ends.source, commits: line.commits.length };
}

async function search(plan: BisectPlan, starts: ProbeFactory[], recipe: Recipe): Promise<Conclusion> {
  const session = await BisectRun.open(plan, recipe);
  try {
    const [likelier, other] = plan.ends.spans;
    let ending = await searchSpan(likelier, starts, recipe, session, plan);
    if (other && ending.status === "no-change") ending = await searchSpan(other, starts, recipe, session, plan);
    if (ending.status !== "out-of-time") await session.journal.discard();
    return { ...ending, steps: [...session.steps.values()], builds: session.builds.tally };
  } finally {
    await session.builds.close();
  }
}

async function searchSpan(
  span: CommitRange,
  starts: ProbeFactory[],
  recipe: Recipe,
  session: BisectRun,
  plan: BisectPlan,
): Promise<Conclusion> {
  const { repository, context, platform, runtime } = plan;
  const line = await lineBetween(repository, span.older, span.newer);
  const ranOn = recipe.makes === "library" ? [`It ran on .NET ${runtime.version}.`] : [EXPERIMENTAL_BUILD];
  let facts: Partial<BisectEvidence> = { ends: endsOf(span, line, plan) };
  let commitSearch: CommitSearch | undefined;
  try {
    context.progress(`Checking both ends of ${plural(line.commits.length, "commit")}`);
    const probe = await checkEnds(span, starts, session, plan);
    if ("status" in probe) {
      const elsewhere = probe.status === "no-change" && platform.differences.length > 0;
      const reason = elsewhere ? `${probe.reason} ${describePlatform(platform)}` : probe.reason;
      return {
        ...facts,
        ...probe,
        notes: probe.status === "not-feasible" ? [] : ranOn,
        reason,
        ...((probe.status !== "no-change" || elsewhere) && (await ranked(line, plan))),
      };
    }
    const { change, benchmark, program } = probe;
    const reversed = span.bad !== undefined && (span.bad === "newer") !== isForTheWorse(change);
    const warning = reversed
      ? ["Good and bad are swapped: the commit that was given as good is the one with the problem."]
      : [];
    facts = { ...facts, change, benchmark, program, notes: [...warning, ...probe.notes, ...ranOn] };
    commitSearch = new CommitSearch(line, probe, recipe, plan);
    const found = await commitSearch.run();
    if (found) return { ...facts, ...(await foundCulprit(found, probe, recipe, plan)) };
    const reason =
      "The first and last commits differ, but no commit that the search found differed from its parent when both ran again. The result may be flaky.";
    return { ...facts, status: "inconclusive", reason, ...(await ranked(line, plan)) };
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    const left = commitSearch?.remaining ?? line;
    const reason = `The time limit of ${plural(session.minutes, "minute")} was reached with ${plural(left.commits.length, "commit")} left. Run the same command again to resume.`;
    return { ...facts, status: "out-of-time", reason, ...(await ranked(left, plan)) };
  }
}

async function checkEnds(
  span: CommitRange,
  starts: ProbeFactory[],
  session: BisectRun,
  plan: BisectPlan,
): Promise<Probe | Stop> {
  const side = session.builds.target.bind(session.builds);
  const unbuilt = (end: "older" | "newer", failure: Failure): Stop => ({
    status: "not-feasible",
    reason: `The ${end} end, ${short(span[end])}, ${notBuilt(failure)}.`,
  });
  const older = await side(span.older);
  if ("failure" in older) return unbuilt("older", older);
  const newer = await side(span.newer);
  if ("failure" in newer) return unbuilt("newer", newer);
  const { report, options, context } = plan;
  const [observe, record] = [session.observe.bind(session), session.record.bind(session)];
  return startProbe(starts, { report, span, older, newer, filter: options.filter, side, observe, record, context });
}
