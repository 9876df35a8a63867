// From judged runs to one verdict. A wrong one in public is worse than none, so every doubt ends in "inconclusive".

import { capitalized, listed, quote, unique } from "../../platform/support/text.js";
import type { Basis } from "../../report/claims/expectation.js";
import { executed } from "../observation.js";
import type { Case, Draft, Judged } from "./case.js";
import { doubtsAbout } from "./doubts.js";
import type { Numbering } from "./numbering.js";

export interface Verdict {
  verdict: "reproduced" | "not-reproduced" | "inconclusive";
  reason: string;
  /** Empty with no verdict. */
  basis: Basis;
}

function inconclusive(reason: string): Verdict {
  return { verdict: "inconclusive", reason, basis: [] };
}

function onVersion(runs: Judged[], named: string, { compare }: Numbering): Judged[] {
  const exact = runs.filter(({ version }) => version === named);
  return exact.length > 0 ? exact : runs.filter(({ version }) => compare(version, named) === 0);
}

function sentence({ version, judgement }: Judged, { where }: Numbering): string {
  return `${capitalized(where(version))} it ${judgement.why}.`;
}

export function decide(runs: Judged[], report: Case, numbering: Numbering): Verdict {
  const reported = report.versions.failing.flatMap((version) => onVersion(runs, version, numbering));
  const failing = [...reported, ...runs.toReversed()].filter(({ judgement }) => judgement.standing === "bad");
  const bad = failing.find((run) => run.judgement.sure || reported.includes(run)) ?? failing[0];
  if (bad) return decideBad(bad, runs, reported, report, numbering);
  const ran = runs.filter(({ observation }) => executed(observation));
  const focus = reported.findLast(({ observation }) => executed(observation)) ?? ran.at(-1);
  if (!focus) return inconclusive(whyNothingRan(runs, report));
  const { elsewhere } = report.circumstances;
  const platform =
    elsewhere.length > 0
      ? `The report names ${listed(elsewhere.slice(0, 3))}, and this ran on Linux ${process.arch}.`
      : "";
  if (focus.judgement.standing !== "good" || !focus.judgement.sure) {
    const unsure = focus.judgement.standing === "good" ? " That alone does not rule the bug out." : "";
    return inconclusive(`${sentence(focus, numbering)}${unsure} ${platform}`.trim());
  }
  if (platform) return inconclusive(`${sentence(focus, numbering)} ${platform}`);
  const doubt = doubtsAboutAbsence(ran, reported, report, numbering)[0];
  return doubt
    ? inconclusive(`${sentence(focus, numbering).slice(0, -1)}, but ${doubt}.`)
    : { verdict: "not-reproduced", reason: sentence(focus, numbering), basis: focus.judgement.basis };
}

function decideBad(
  bad: Judged,
  runs: Judged[],
  reported: Judged[],
  { versions, circumstances }: Case,
  numbering: Numbering,
): Verdict {
  const { compare, where, noun } = numbering;
  const reproduced: Verdict = { verdict: "reproduced", reason: sentence(bad, numbering), basis: bad.judgement.basis };
  const judged = reported.filter(({ judgement }) => judgement.standing !== "unknown");
  const newestBad = runs.findLast(({ judgement }) => judgement.standing === "bad") ?? bad;
  const onlyEarlier = judged.length > 0 && judged.every(({ version }) => compare(version, newestBad.version) > 0);
  if (onlyEarlier && !versions.failing.some((version) => compare(version, newestBad.version) <= 0)) {
    return inconclusive(
      `${sentence(bad, numbering)} ${capitalized(where(judged.at(-1)?.version ?? ""))}, the ${noun} that the report names, it does not.`,
    );
  }
  if (bad.judgement.sure) return reproduced;
  if (circumstances.specificToElsewhere) {
    return inconclusive(
      `${sentence(bad, numbering)} The report is about ${listed(circumstances.elsewhere.slice(0, 3))}, so the cause here may be another.`,
    );
  }
  // A vague match has to agree with the report about where it fails and where it works.
  if (reported.some(({ observation }) => executed(observation)) && !reported.includes(bad)) {
    return inconclusive(`${sentence(bad, numbering)} On the ${noun} that the report names, it does not.`);
  }
  const working = versions.working.flatMap((version) => onVersion(runs, version, numbering));
  if (working.length > 0 && working.every(({ judgement }) => judgement.standing === "bad")) {
    return inconclusive(
      `${sentence(bad, numbering)} It does so ${where(working[0]?.version ?? "")} too, which the report says works.`,
    );
  }
  return reproduced;
}

function doubtsAboutAbsence(
  ran: Judged[],
  reported: Judged[],
  report: Case,
  { covers, name, where }: Numbering,
): string[] {
  const untried = report.versions.failing.filter((named) => !ran.some(({ version }) => covers(named, version)));
  const unsure = (reported.length > 0 ? reported : ran).find(
    ({ judgement }) => judgement.standing !== "good" || !judgement.sure,
  );
  return [
    ...(untried.length > 0 ? [`the report names ${listed(unique(untried.map(name)))}, which was not run`] : []),
    ...(unsure ? [`${where(unsure.version)} it ${unsure.judgement.why}`] : []),
    ...doubtsAbout(report),
  ];
}

/** The names that the code uses and that nothing defines. */
export function undefinedNames({ errors }: Draft): string[] {
  return unique(errors.flatMap(({ id, name }) => ((id === "CS0103" || id === "CS0246") && name ? name.text : [])));
}

function whyNothingRan(runs: Judged[], { draft }: Case): string {
  const unavailable = runs.findLast(({ observation }) => observation.outcome === "cannot-run");
  if (unavailable && draft.errors.length === 0)
    return `It cannot run on ${unavailable.observation.runtime}: ${unavailable.observation.detail}`.replace(
      /\.?$/,
      ".",
    );
  const names = undefinedNames(draft).map((name) => quote(name));
  if (names.length > 0) {
    const shown = names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more names`] : names;
    return `The code uses ${listed(shown)}, which the report does not define.`;
  }
  const [error] = draft.errors;
  return error
    ? `The code does not build: ${error.id} on line ${error.line}, ${quote(error.message, 200)}`
    : "The code does not build.";
}
