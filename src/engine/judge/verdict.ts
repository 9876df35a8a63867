// From judged runs to one verdict. A wrong one in public is worse than none, so every doubt ends in "inconclusive".

import { executed, type Observation, type ReproEvidence } from "../../features/repro/evidence.js";
import { listed, quote, unique } from "../../platform/support/text.js";
import { isPreview, majorOf, releaseName } from "../../platform/support/versions.js";
import type { Case, Judgement } from "./case.js";
import { doubtsAbout } from "./doubts.js";

export interface Judged {
  attempt: Observation;
  finding: Judgement;
}

export type Verdict = Pick<ReproEvidence, "verdict" | "reason">;

function inconclusive(reason: string): Verdict {
  return { verdict: "inconclusive", reason };
}

function isExact(version: string): boolean {
  return version.split(".").length > 2;
}

function onVersion(runs: Judged[], version: string): Judged[] {
  const exact = runs.filter(({ attempt }) => attempt.runtime === version);
  return exact.length > 0 ? exact : runs.filter(({ attempt }) => majorOf(attempt.runtime) === majorOf(version));
}

function sentence({ attempt, finding }: Judged): string {
  return `On ${attempt.runtime} it ${finding.why}.`;
}

export function decide(runs: Judged[], report: Case): Verdict {
  const reported = report.versions.failing.flatMap((version) => onVersion(runs, version));
  const bad = [...reported, ...runs.toReversed()].find(({ finding }) => finding.standing === "bad");
  if (bad) return decideBad(bad, runs, reported, report);
  const ran = runs.filter(({ attempt }) => executed(attempt));
  const focus = reported.findLast(({ attempt }) => executed(attempt)) ?? ran.at(-1);
  if (!focus) return inconclusive(whyNothingRan(runs, report));
  const { elsewhere } = report.circumstances;
  const platform =
    elsewhere.length > 0
      ? `The report names ${listed(elsewhere.slice(0, 3))}, and this ran on Linux ${process.arch}.`
      : "";
  if (focus.finding.standing !== "good" || !focus.finding.sure) {
    const unsure = focus.finding.standing === "good" ? " That alone does not rule the bug out." : "";
    return inconclusive(`${sentence(focus)}${unsure} ${platform}`.trim());
  }
  if (platform) return inconclusive(`${sentence(focus)} ${platform}`);
  const doubt = doubtsAboutAbsence(ran, reported, report)[0];
  return doubt
    ? inconclusive(`${sentence(focus).slice(0, -1)}, but ${doubt}.`)
    : { verdict: "not-reproduced", reason: sentence(focus) };
}

function decideBad(bad: Judged, runs: Judged[], reported: Judged[], { versions, circumstances }: Case): Verdict {
  const reproduced: Verdict = { verdict: "reproduced", reason: sentence(bad) };
  const judged = reported.filter(({ finding }) => finding.standing !== "unknown");
  const newestBad = runs.findLast(({ finding }) => finding.standing === "bad") ?? bad;
  const onlyEarlier =
    judged.length > 0 && judged.every(({ attempt }) => majorOf(attempt.runtime) > majorOf(newestBad.attempt.runtime));
  if (onlyEarlier && !versions.failing.some((version) => majorOf(version) <= majorOf(newestBad.attempt.runtime))) {
    return inconclusive(
      `${sentence(bad)} On ${judged.at(-1)?.attempt.runtime}, the release that the report names, it does not.`,
    );
  }
  if (bad.finding.sure) return reproduced;
  if (circumstances.specificToElsewhere) {
    return inconclusive(
      `${sentence(bad)} The report is about ${listed(circumstances.elsewhere.slice(0, 3))}, so the cause here may be another.`,
    );
  }
  // A vague match has to agree with the report about where it fails and where it works.
  if (reported.some(({ attempt }) => executed(attempt)) && !reported.includes(bad)) {
    return inconclusive(`${sentence(bad)} On the release that the report names, it does not.`);
  }
  const working = versions.working.flatMap((version) => onVersion(runs, version));
  if (working.length > 0 && working.every(({ finding }) => finding.standing === "bad")) {
    return inconclusive(
      `${sentence(bad)} It does so on ${working[0]?.attempt.runtime} too, which the report says works.`,
    );
  }
  return reproduced;
}

function doubtsAboutAbsence(ran: Judged[], reported: Judged[], report: Case): string[] {
  const { versions } = report;
  const untried = versions.failing.filter((version) =>
    isExact(version)
      ? !ran.some(({ attempt }) => attempt.runtime === version)
      : !ran.some(({ attempt }) => majorOf(attempt.runtime) === majorOf(version)),
  );
  const name = (version: string): string =>
    isPreview(version) ? `a preview of ${releaseName(version)}` : isExact(version) ? version : releaseName(version);
  const unsure = (reported.length > 0 ? reported : ran).find(
    ({ finding }) => finding.standing !== "good" || !finding.sure,
  );
  return [
    ...(untried.length > 0 ? [`the report names ${listed(unique(untried.map(name)))}, which was not run`] : []),
    ...(unsure ? [`on ${unsure.attempt.runtime} it ${unsure.finding.why}`] : []),
    ...doubtsAbout(report),
  ];
}

function whyNothingRan(runs: Judged[], { draft }: Case): string {
  const unavailable = runs.findLast(({ attempt }) => attempt.outcome === "cannot-run");
  if (unavailable && draft.errors.length === 0)
    return `It cannot run on ${unavailable.attempt.runtime}: ${unavailable.attempt.detail}`.replace(/\.?$/, ".");
  const missing = draft.errors.filter(({ id, name }) => (id === "CS0103" || id === "CS0246") && name);
  const names = unique(missing.map(({ name }) => quote(name?.text ?? "")));
  if (names.length > 0) {
    const shown = names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more names`] : names;
    return `The code uses ${listed(shown)}, which the report does not define.`;
  }
  const [error] = draft.errors;
  return error
    ? `The code does not build: ${error.id} on line ${error.line}, ${quote(error.message, 200)}`
    : "The code does not build.";
}
