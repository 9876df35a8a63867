// The top of a comment about a library: where it broke and where it was fixed, then its versions, then .NET if that matters.

import { executed } from "../../engine/observation.js";
import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { listed, quote, unique } from "../../platform/support/text.js";
import { releaseName } from "../../platform/support/versions.js";
import { changedSince, type PackageComparison, type ReproEvidence } from "./evidence.js";
import { rowsOf, runTable } from "./run-table.js";

type LibraryComparison = Required<PackageComparison>;

export function libraryResult(evidence: ReproEvidence, comparison: LibraryComparison): Page {
  const { id, runs, subject } = comparison;
  const judged = evidence.verdict === "reproduced" && runs.some(({ standing }) => standing !== "bad");
  // Old versions that lack the API or a build for this release tell nothing.
  const first = Math.max(
    0,
    runs.findIndex((run) => executed(run) || run.standing === "bad"),
  );
  const rows = rowsOf(runs.slice(first), (run) => run.version);
  const lost = runs[first - 1];
  const unknown =
    subject.unknown.length > 4 ? `${subject.unknown[0]} to ${subject.unknown.at(-1)}` : listed(subject.unknown);
  return [
    finding(evidence, comparison),
    runTable(quote(id), rows, { ...evidence, judged }),
    ...when(unknown, text(`The change may have come with ${unknown}, which gave no result.`)),
    ...when(
      lost,
      text(`It does not ${lost?.outcome === "build-error" ? "compile against" : "run here with"} ${lost?.version}.`),
    ),
    ...releasesResult(evidence, comparison),
  ];
}

function finding(
  { verdict, status, reason, obstructed }: ReproEvidence,
  { id, runs, regression, fixedIn }: LibraryComparison,
): Element {
  if (verdict === "not-reproduced") return { kind: "finding", strong: "Not reproduced.", rest: reason };
  const results = runs.filter(executed);
  if (verdict === "inconclusive") {
    const changes = results
      .filter((run, index) => index > 0 && run.group === (results[index - 1]?.group ?? 0) + 1)
      .map(({ version }) => version);
    const changed =
      changes.length > 0 && changes.length < 4 && !obstructed ? ` Its behaviour changes in ${listed(changes)}.` : "";
    return {
      kind: "finding",
      strong: status === "ran" ? "Inconclusive." : "Could not run it.",
      rest: reason + changed,
    };
  }
  const newest = runs.at(-1);
  const since = changedSince(runs, fixedIn)?.version;
  const broke = regression && `Broke in ${quote(id)} ${regression.firstBad}`;
  const headline = broke
    ? ` ${broke}${fixedIn ? `, and is fixed in ${fixedIn}` : ""}.`
    : fixedIn
      ? ` Fixed in ${quote(id)} ${fixedIn}.`
      : "";
  const now = since
    ? ` From ${since} on it does something else.`
    : newest?.standing === "bad"
      ? ` The newest version, ${newest.version}, has it.`
      : "";
  return { kind: "finding", strong: `Reproduced.${headline}`, rest: `${reason}${now}` };
}

function releasesResult(evidence: ReproEvidence, { id, runs: versions, subject }: LibraryComparison): Page {
  const { runs, changes, verdict } = evidence;
  const runtime = versions[0]?.runtime ?? "";
  if (changes.length > 0) {
    const rows = rowsOf(runs, (run) => run.runtime);
    return [
      text(
        `That is on .NET ${runtime}. With ${quote(id)} ${subject.onReleases}, the result depends on the release of .NET:`,
      ),
      runTable("Runtime", rows, { ...evidence, judged: verdict === "reproduced" }),
    ];
  }
  const others = unique(runs.filter(executed).map((run) => releaseName(run.runtime))).filter(
    (name) => name !== releaseName(runtime),
  );
  const same = others.length > 0 ? ` ${subject.onReleases} does the same on ${listed(others)}.` : "";
  return [text(`That is on ${releaseName(runtime)}.${same}`)];
}
