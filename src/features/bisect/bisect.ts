// Finds the commit that changed a benchmark's speed or a repro's result, or ranks the commits where it cannot.

import type { Failure, Recipe } from "../../engine/build/recipe.js";
import { plural } from "../../platform/support/text.js";
import { checkSize, type Report } from "../../report/report.js";
import { readAutofiler } from "../perf/read/autofiler.js";
import { Hunt } from "./commit-search.js";
import { caught, type Ending, ranked } from "./conclude.js";
import type { Span } from "./ends.js";
import { type BisectEvidence, short, withoutSearch } from "./evidence.js";
import { describePlatform, lackOfRoom, lackOfSdk, roomToBuild } from "./feasibility.js";
import { type Line, lineBetween } from "./history.js";
import type { BisectContext, BisectOptions } from "./options.js";
import { type Inquiry, openInquiry, recipeFor } from "./plan.js";
import { probesFor, type Start, startProbe } from "./probe/choose.js";
import { isForTheWorse, notBuilt, type Probe, type Stop } from "./probe/probe.js";
import { OutOfTime, Session } from "./session.js";

export async function bisect(report: Report, options: BisectOptions, context: BisectContext): Promise<BisectEvidence> {
  checkSize(report);
  const inquiry = await openInquiry(report, options, context);
  const [span] = inquiry.ends.spans;
  const line = await lineBetween(inquiry.repository, span.older, span.newer);
  const starts = await probesFor(report, context.toolchain.compiler);
  const obstacles = [...("status" in starts ? [starts.reason] : []), ...(await obstaclesTo(inquiry))];
  const ending: Ending =
    "status" in starts || obstacles.length > 0
      ? { status: "not-feasible", reason: obstacles.join(" "), ...(await ranked(line, inquiry)) }
      : await search(inquiry, starts, await recipeFor(inquiry));
  return { ...withoutSearch(ending.status, ending.reason), ends: endsOf(span, line, inquiry), ...ending };
}

async function obstaclesTo(inquiry: Inquiry): Promise<string[]> {
  const { repository, options, platform, preset, ends, context, report } = inquiry;
  if (!options.run) return ["None was asked for."];
  const [{ older, newer }] = ends.spans;
  // A library is built in seconds, so it is worth a try on any platform.
  const elsewhere = platform.specific && !options.anyPlatform && (preset === "runtime" || readAutofiler(report));
  return [
    ...(elsewhere ? [`${describePlatform(platform)} \`--any-platform\` tries it here all the same.`] : []),
    ...lackOfRoom(await roomToBuild(inquiry), context.toolchain.home),
    ...(preset === "runtime" ? await lackOfSdk(repository, [older, newer], context.settings) : []),
  ];
}

function endsOf({ older, newer }: Span, line: Line, { ends }: Inquiry): BisectEvidence["ends"] {
  return { older, newer, source: ends.source, commits: line.commits.length };
}

async function search(inquiry: Inquiry, starts: Start[], recipe: Recipe): Promise<Ending> {
  const session = await Session.open(inquiry, recipe);
  try {
    const [likelier, other] = inquiry.ends.spans;
    let ending = await searchSpan(likelier, starts, recipe, session, inquiry);
    if (other && ending.status === "no-change") ending = await searchSpan(other, starts, recipe, session, inquiry);
    if (ending.status !== "out-of-time") await session.journal.discard();
    return { ...ending, steps: [...session.steps.values()], builds: session.builds.tally };
  } finally {
    await session.builds.close();
  }
}

async function searchSpan(
  span: Span,
  starts: Start[],
  recipe: Recipe,
  session: Session,
  inquiry: Inquiry,
): Promise<Ending> {
  const { repository, context, platform, runtime } = inquiry;
  const line = await lineBetween(repository, span.older, span.newer);
  const ranOn = recipe.makes === "library" ? [`It ran on .NET ${runtime.version}.`] : [];
  let facts: Partial<BisectEvidence> = { ends: endsOf(span, line, inquiry) };
  let hunt: Hunt | undefined;
  try {
    context.progress(`Checking both ends of ${plural(line.commits.length, "commit")}`);
    const probe = await checkEnds(span, starts, session, inquiry);
    if ("status" in probe) {
      const elsewhere = probe.status === "no-change" && platform.differences.length > 0;
      const reason = elsewhere ? `${probe.reason} ${describePlatform(platform)}` : probe.reason;
      return {
        ...facts,
        ...probe,
        notes: probe.status === "not-feasible" ? [] : ranOn,
        reason,
        ...((probe.status !== "no-change" || elsewhere) && (await ranked(line, inquiry))),
      };
    }
    const { change, benchmark, program } = probe;
    const reversed = span.bad !== undefined && (span.bad === "newer") !== isForTheWorse(change);
    const warning = reversed ? ["The ends are the other way round: the one that was called good is the worse."] : [];
    facts = { ...facts, change, benchmark, program, notes: [...warning, ...probe.notes, ...ranOn] };
    hunt = new Hunt(line, probe, recipe, inquiry);
    const found = await hunt.run();
    if (found) return { ...facts, ...(await caught(found, probe, recipe, inquiry)) };
    const reason = "The ends differ, but no commit that the search led to differed from its parent in new runs.";
    return { ...facts, status: "inconclusive", reason, ...(await ranked(line, inquiry)) };
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    const left = hunt?.remaining ?? line;
    const reason = `The time limit of ${plural(session.minutes, "minute")} came with ${plural(left.commits.length, "commit")} left. The same command goes on from here.`;
    return { ...facts, status: "out-of-time", reason, ...(await ranked(left, inquiry)) };
  }
}

async function checkEnds(span: Span, starts: Start[], session: Session, inquiry: Inquiry): Promise<Probe | Stop> {
  const side = session.builds.side.bind(session.builds);
  const unbuilt = (end: "older" | "newer", failure: Failure): Stop => ({
    status: "not-feasible",
    reason: `The ${end} end, ${short(span[end])}, ${notBuilt(failure)}.`,
  });
  const older = await side(span.older);
  if ("failure" in older) return unbuilt("older", older);
  const newer = await side(span.newer);
  if ("failure" in newer) return unbuilt("newer", newer);
  const { report, options, context } = inquiry;
  const [observe, record] = [session.observe.bind(session), session.record.bind(session)];
  return startProbe(starts, { report, span, older, newer, filter: options.filter, side, observe, record, context });
}
