// Replays recorded runs through the judge, and holds its answers against labels.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { packageNumbering, RELEASES } from "../../dist/engine/judge/numbering.js";
import { concludeSeries } from "../../dist/engine/search/conclusion.js";
import { wilson } from "../../dist/engine/search/repeat.js";
import { Series } from "../../dist/engine/search/series.js";
import { commentsOf } from "../../dist/engine/workloads/comments.js";
import { compareVersions } from "../../dist/platform/support/versions.js";
import { readCircumstances } from "../../dist/report/circumstances.js";
import { readClaim } from "../../dist/report/claims/claim.js";
import { readDocument } from "../../dist/report/document.js";
import { readIssues } from "./issues.js";
import { record } from "./verdicts-record.js";

const USAGE = `Usage: bench/verdicts --record ISSUES.jsonl RECORDING.jsonl [--labels LABELS.jsonl]
       bench/verdicts RECORDING.jsonl --labels LABELS.jsonl [--list]
  With --labels, only the labelled issues are recorded. --list names each false and each missed verdict.`;
const CONTROL_ROUNDS = 5;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { record: { type: "string" }, labels: { type: "string" }, list: { type: "boolean" } },
});
if (positionals.length !== 1 || !(values.record || values.labels)) {
  console.error(USAGE);
  process.exit(2);
}
const readLines = (file) =>
  readFileSync(file, "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const labels = new Map(values.labels ? readLines(values.labels).map((label) => [label.number, label]) : []);

/** `ran` supplies the program and its runs. It is another report's in the control. */
function replay(recorded, ran = recorded) {
  const document = readDocument(recorded.report);
  const isProgram = ({ text }) => recorded.programs.includes(text);
  const { versions } = recorded;
  const claim = readClaim(document, { comments: commentsOf(ran.draft), isProgram, working: versions.working });
  const report = {
    draft: ran.draft,
    settings: ran.settings,
    claim,
    versions,
    circumstances: readCircumstances(document),
  };
  const series = new Series(undefined, report, ran.package ? packageNumbering(ran.package) : RELEASES);
  for (const { label, observations, conditional } of ran.points) {
    series.record({ label }, observations);
    series.at(label).conditional = conditional;
  }
  return concludeSeries(series, ran.focus);
}

/** A label lists the releases or the versions that it saw, and the judge may have narrowed down to others between them. */
function falseStatements({ verdict, regression, fixedIn }, { verdict: truth, bad = [], good = [] }) {
  const isAs = (version, same, other) => {
    if (typeof [...same, ...other][0] === "number") return same.includes(Number.parseInt(version, 10));
    const known = [...same, ...other].sort(compareVersions);
    const beside = [
      known.findLast((one) => compareVersions(one, version) <= 0),
      known.find((one) => compareVersions(one, version) >= 0),
    ];
    return beside.some((one) => same.includes(one));
  };
  if (verdict === "inconclusive") return [];
  if (verdict !== truth) return [verdict];
  return [
    ...(regression && !(isAs(regression.lastGood, good, bad) && isAs(regression.firstBad, bad, good))
      ? [`broke in ${regression.firstBad}`]
      : []),
    ...(fixedIn && !isAs(fixedIn, good, bad) ? [`fixed in ${fixedIn}`] : []),
  ];
}

function printShare(title, count, total) {
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  const { low, high } = wilson(count, total);
  console.log(
    `${title}: ${count} of ${total}${total > 0 ? ` (${percent(count / total)}; 95% interval ${percent(low)} to ${percent(high)})` : ""}`,
  );
}

function measure(recordings) {
  const rows = recordings.map((recorded) => {
    const [answer, label] = [replay(recorded), labels.get(recorded.number)];
    return { number: recorded.number, answer, label, wrong: falseStatements(answer, label) };
  });
  const given = rows.filter(({ answer }) => answer.verdict !== "inconclusive");
  const plain = rows.filter(({ label }) => label.plain && /reproduced/.test(label.verdict));
  const isRight = ({ answer, label }) => answer.verdict === label.verdict;
  printShare(
    "Precision (verdicts with no false statement)",
    given.filter(({ wrong }) => wrong.length === 0).length,
    given.length,
  );
  printShare("Coverage (plain results that got their verdict)", plain.filter(isRight).length, plain.length);

  const ran = recordings.filter(({ points }) =>
    points.some(({ observations }) => ["ok", "exception"].includes(observations[0].outcome)),
  );
  const swaps = Array.from({ length: CONTROL_ROUNDS }, (_, round) =>
    Math.round(((round + 1) * ran.length) / (CONTROL_ROUNDS + 1)),
  )
    .flatMap((step) => ran.map((recorded, index) => [recorded, ran[(index + step) % ran.length]]))
    .filter(([recorded, other]) => recorded !== other);
  const fooled = swaps
    .map(([recorded, other]) => ({ recorded, other, ...replay(recorded, other) }))
    .filter(({ verdict }) => verdict !== "inconclusive");
  printShare("Control (verdicts on an unrelated program)", fooled.length, swaps.length);
  if (!values.list) return;
  for (const { number, answer, wrong } of rows.filter((row) => row.wrong.length > 0))
    console.log(`false #${number}: ${wrong.join(", ")}. ${answer.reason}`);
  for (const { number, answer, label } of plain.filter((row) => row.answer.verdict === "inconclusive"))
    console.log(`missed #${number}: ${label.verdict}. ${answer.reason}`);
  for (const { recorded, other, reason } of fooled)
    console.log(`control #${recorded.number} with #${other.number}: ${reason}`);
}

if (values.record)
  await record(
    readIssues(values.record).filter(({ number }) => labels.size === 0 || labels.has(number)),
    positionals[0],
  );
else measure(readLines(positionals[0]).filter(({ number }) => labels.has(number)));
