// The page of a log: what happened, one table for each topic, and the log itself folded.

import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { grouped } from "../../platform/support/amounts.js";
import { listed, unique } from "../../platform/support/text.js";
import type { LogEvidence, LogRun } from "./log-evidence.js";
import { endingOf, filesFold, foldOf, listOf, notRunPage, shortTable, subjectFold, testsLine } from "./page.js";

const SOURCES = { "clr-log": "the runtime's log", "stress-log": "the StressLog", eventpipe: "EventPipe events" };
const TOPICS: Record<string, string> = {
  gc: "GC",
  jit: "JIT",
  threadpool: "Thread pool",
  "clr-log": "Log",
  "stress-log": "StressLog",
};
const titleOf = (topic: string): string => TOPICS[topic] ?? topic.replace(/^./, (letter) => letter.toUpperCase());

export function logPage(evidence: LogEvidence): Page {
  if (evidence.status === "not-run") return notRunPage(evidence);
  const { baseline, notes, env, files } = evidence;
  const runs = baseline ? [baseline, evidence] : [evidence];
  const about = (run: LogRun, sentence: string): string => (baseline ? `On ${run.runtime}: ${sentence}` : sentence);
  const remarks = runs.flatMap((run) =>
    [(run.run && endingOf(run.run)) ?? [], run.problems].flat().map((line) => about(run, line)),
  );
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  return [
    ...(baseline ? comparison(evidence, baseline) : answer(evidence)),
    ...listOf([...testsLine(evidence), ...remarks, ...unique(runs.map(origin)).filter(Boolean), ...notes]),
    ...runs.flatMap((run) => [
      ...foldOf(
        baseline ? `Tables for ${run.runtime}` : "More tables",
        tablesOf(run, 25, (minor) => minor || baseline !== null),
      ),
      ...foldOf(baseline ? `Excerpts for ${run.runtime}` : "Excerpts", excerptsOf(run)),
    ]),
    ...subjectFold(evidence, evidence.run),
    ...foldOf("Variables", [{ kind: "code", text: variables.join("\n"), language: "sh" }]),
    ...filesFold(files),
  ];
}

/** The sections to show unfolded. The StressLog is one only where there is no other. */
function mainSections({ summary }: LogRun): LogRun["summary"] {
  return summary.length > 1 ? summary.filter(({ topic }) => topic !== "stress-log") : summary;
}

function answer(run: LogRun): Element[] {
  const sections = mainSections(run);
  if (sections.length === 0) return [{ kind: "finding", strong: `No log on ${run.runtime}.`, rest: "" }];
  return sections.flatMap((section, index) => [
    {
      kind: "finding",
      strong: `${titleOf(section.topic)}${index === 0 ? ` on ${run.runtime}` : ""}:`,
      rest: section.finding,
    },
    ...tablesOf({ summary: [section] }, sections.length > 2 ? 4 : 8, (minor) => !minor),
  ]);
}

function comparison(evidence: LogEvidence, baseline: LogRun): Element[] {
  const { differences, runtime } = evidence;
  const topics = unique(differences.map(({ topic }) => topic));
  const comparable = baseline.summary.some(({ topic }) => evidence.summary.some((other) => other.topic === topic));
  const same = comparable ? "The counts are the same" : "Nothing can be compared";
  const strong = `${topics.length > 0 ? "The counts differ" : same} on ${baseline.runtime} and ${runtime}${topics.length > 0 ? `: ${listed(topics.map(titleOf))}` : ""}.`;
  const findings = mainSections(evidence).flatMap(({ topic, finding }) => [
    [
      titleOf(topic),
      `${baseline.runtime}`,
      baseline.summary.find((other) => other.topic === topic)?.finding ?? "not logged",
    ],
    ["", `${runtime}`, finding],
  ]);
  return [
    { kind: "finding", strong, rest: "Each ran once, so small differences and all times may be chance." },
    ...topics.flatMap((topic) => {
      const rows = differences.filter((difference) => difference.topic === topic);
      const cells = rows.map(({ kind, name, before, after }) => [`${kind}: ${name}`, grouped(before), grouped(after)]);
      return shortTable([titleOf(topic), `${baseline.runtime}`, `${runtime}`], cells, 10);
    }),
    ...shortTable(["Topic", "Runtime", "Summary"], findings, 20),
  ];
}

/** Says which logs were read. A Release build silently ignores the LOG facility, so the reader must be told. */
function origin({ flavor, sources }: LogRun): string {
  const used = listed(sources.map((source) => SOURCES[source]));
  if (flavor !== "Release") return used && `This is a ${flavor} build. The result is from ${used}.`;
  return `A Release build has no LOG facility${used && `, so this is from ${used}`}. A Checked or Debug private build has one.`;
}

function tablesOf({ summary }: Pick<LogRun, "summary">, most: number, wanted: (minor: boolean) => boolean): Element[] {
  return summary
    .flatMap(({ tables }) => tables.filter(({ minor }) => wanted(minor)))
    .flatMap(({ head, rows }) =>
      shortTable(
        head,
        rows.map(({ name, count, details }) => [name, grouped(count), ...details]),
        most,
      ),
    );
}

function excerptsOf({ excerpts }: LogRun): Element[] {
  return excerpts.flatMap(({ source, lines, of }) =>
    when(lines.length > 0, text(`From ${SOURCES[source]}, ${lines.length} of ${grouped(of)} lines:`), {
      kind: "code",
      text: lines.join("\n"),
    }),
  );
}
