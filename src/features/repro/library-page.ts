// The top of a comment about a library: where it broke and where it was fixed, then its versions, then .NET if that matters.
import { executed } from "../../engine/observation.js";
import type { Element, Page } from "../../platform/page/page.js";
import { text, when } from "../../platform/page/page.js";
import { capitalized, listed, quote, unique } from "../../platform/support/text.js";
import { isWithin, releaseName } from "../../platform/support/versions.js";
import type { PackageComparison, ReproEvidence } from "./evidence.js";
import { changedSince } from "./evidence.js";
import type { Row } from "./run-table.js";
import { rowsOf, runTable } from "./run-table.js";
import { whatWasSeen } from "./seen-page.js";
import { storyOf } from "./story.js";

type LibraryComparison = Required<PackageComparison>;

/** The releases, and then the branch where it ran. */
export function libraryRows({ packageComparison, branch }: ReproEvidence): Row[] {
  const name = branch && `${quote(branch.ref)} (${branch.commit.slice(0, 7)})`;
  const head =
    branch && name && branch.outcome !== "cannot-run" ? [{ first: name, last: name, run: branch, alone: true }] : [];
  return [...rowsOf(packageComparison?.runs ?? [], (run) => run.version), ...head];
}

export function libraryResult(evidence: ReproEvidence, comparison: LibraryComparison): Page {
  const { id, subject } = comparison;
  const all = libraryRows(evidence);
  const judged = evidence.verdict === "reproduced" && all.some(({ run }) => run.standing !== "bad");
  // Old versions that lack the API or a build for this release tell nothing.
  const first = Math.max(
    0,
    all.findIndex(({ run }) => executed(run) || run.standing === "bad"),
  );
  const lost = all[first - 1];
  const unknown =
    subject.unknown.length > 4 ? `${subject.unknown[0]} to ${subject.unknown.at(-1)}` : listed(subject.unknown);
  const ranReported = comparison.runs.some(({ version }) => subject.reported.some((name) => isWithin(name, version)));
  // Where the bug did not show, the reason already says this.
  const isUntried = evidence.verdict === "reproduced" && subject.reported.length > 0 && !ranReported;
  const remarks = [
    isUntried && `The report names ${listed(subject.reported)}, which was not run.`,
    unknown && `The change may have come with ${unknown}, on which it was not run or gave no result.`,
    lost && `It does not ${lost.run.outcome === "build-error" ? "compile against" : "run here with"} ${lost.last}.`,
    evidence.pendingBuilds &&
      "So far only released versions ran. This comment will be updated when the repository's own code is built.",
    evidence.branch?.outcome === "cannot-run" && `${quote(evidence.branch.ref)} was not run.`,
  ].filter((remark) => typeof remark === "string" && remark !== "");
  return [
    finding(evidence, comparison),
    runTable(quote(id), all.slice(first), { ...evidence, judged }),
    ...when(remarks.length > 0, text(remarks.join(" "))),
    ...releasesResult(evidence, comparison),
  ];
}

function finding(evidence: ReproEvidence, { id, runs, subject }: LibraryComparison): Element {
  const { verdict, status, reason, branch } = evidence;
  if (verdict === "not-reproduced") return { kind: "finding", strong: "Not reproduced.", rest: reason };
  if (verdict === "inconclusive" && status !== "ran")
    return { kind: "finding", strong: "Could not run it.", rest: reason };
  if (verdict === "inconclusive") return whatWasSeen(evidence, { runs, name: (version) => `${quote(id)} ${version}` });
  const { regression, fixedIn, fixedOn, failsOn } = storyOf(evidence);
  const newest = runs.at(-1);
  if (failsOn && !runs.some(({ standing }) => standing === "bad")) {
    const isNew = branch?.ahead && newest?.standing === "good" && newest.version === subject.newest;
    return {
      kind: "finding",
      strong: `Reproduced on ${quote(failsOn)}.${isNew ? ` It broke after ${newest.version}, the newest release.` : ""}`,
      rest: reason,
    };
  }
  const again = failsOn ? ` but back on ${quote(failsOn)}` : "";
  const fix = fixedIn
    ? `fixed in ${regression ? "" : `${quote(id)} `}${fixedIn}${again}`
    : fixedOn && `fixed on ${quote(fixedOn)} but not released`;
  const headline = regression
    ? ` Broke in ${quote(id)} ${regression.firstBad}${fix ? `, and is ${fix}` : ""}.`
    : fix
      ? ` ${capitalized(fix)}.`
      : "";
  const since = changedSince(runs, fixedIn)?.version;
  const newestHasIt = newest?.standing === "bad" && newest.version === subject.newest && !fixedOn;
  const now = [
    since && `From ${since} on it does something else.`,
    newestHasIt &&
      `The newest ${subject.tags?.includes(newest.version) ? "tag" : "version"}, ${newest.version}, has it${failsOn ? `, and so does ${quote(failsOn)}` : ""}.`,
    failsOn && !newestHasIt && !fixedIn && `It happens on ${quote(failsOn)}.`,
  ];
  return { kind: "finding", strong: `Reproduced.${headline}`, rest: [reason, ...now].filter(Boolean).join(" ") };
}

function releasesResult(evidence: ReproEvidence, { id, runs: versions, subject }: LibraryComparison): Page {
  const { runs, changes, verdict, branch } = evidence;
  const runtime = versions[0]?.runtime ?? branch?.runtime ?? "";
  const checked = versions.some(({ version }) => version === subject.onReleases)
    ? subject.onReleases
    : quote(branch?.ref ?? "");
  if (changes.length > 0) {
    const rows = rowsOf(runs, (run) => run.runtime);
    return [
      text(`That is on .NET ${runtime}. With ${quote(id)} ${checked}, the result depends on the release of .NET:`),
      runTable("Runtime", rows, { ...evidence, judged: verdict === "reproduced" }),
    ];
  }
  const others = unique(runs.filter(executed).map((run) => releaseName(run.runtime))).filter(
    (name) => name !== releaseName(runtime),
  );
  return [
    text(
      `That is on ${releaseName(runtime)}.${others.length > 0 ? ` ${checked} does the same on ${listed(others)}.` : ""}`,
    ),
  ];
}
