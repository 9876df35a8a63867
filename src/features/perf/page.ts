// The page of `perf`: the finding, one table, and the rest folded.

import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { listed, plural, quote } from "../../platform/support/text.js";
import type { CaseResult, Comparison, Cost, Explanation, PerfEvidence, Reported } from "./evidence.js";
import { describeFailure, formatRatio } from "./verdict.js";

const MAX_ROWS = 20;
const WORDS = { regression: "slower", improvement: "faster", same: "same", inconclusive: "unclear" };

export function perfPage(evidence: PerfEvidence): Page {
  const { comparisons, reported, explanation, program, repairs } = evidence;
  const measured = comparisons.filter(({ benchmarks }) => benchmarks.length > 0);
  const chosen = comparisons.find(({ reason }) => reason === evidence.reason);
  const remarks = remarksOn(evidence);
  return [
    { kind: "finding", strong: headline(evidence), rest: evidence.reason },
    ...measured.map(resultTable),
    ...when(remarks.length > 0, { kind: "list", items: remarks }),
    ...(explanation && chosen ? whyFold(explanation, chosen, evidence.apis) : []),
    ...(reported ? [reportedFold(reported, measured.length === 0)] : []),
    ...when(program, {
      kind: "fold",
      title: "Benchmark",
      body: [
        ...when(repairs.length > 0, { kind: "list", items: repairs }),
        { kind: "code", text: program ?? "", language: "csharp" },
      ],
    }),
    ...when(measured.length > 0, methodFold(evidence)),
  ];
}

function headline({ verdict, severity, benchmarks }: PerfEvidence): string {
  if (verdict === "regression") return `Regression confirmed, of ${severity} severity.`;
  if (verdict === "inconclusive") return benchmarks.length > 0 ? "Inconclusive." : "Not measured.";
  return { improvement: "Improvement.", same: "No slowdown here.", "not-applicable": "Not applicable." }[verdict];
}

function resultTable({ base, new: changed, benchmarks }: Comparison): Element {
  const allocates = benchmarks.some((result) => result.base.allocatedBytes + result.new.allocatedBytes > 0);
  const contends = benchmarks.some((result) => result.base.lockContentions !== undefined);
  const short = shortener(benchmarks.map(({ name }) => name));
  const both = (result: CaseResult, show: (cost: Cost) => string): string =>
    show(result.base) === show(result.new) ? show(result.base) : `${show(result.base)} → ${show(result.new)}`;
  const word = ({ verdict, decidedBy }: CaseResult): string =>
    decidedBy === "time" ? WORDS[verdict] : `allocates ${verdict === "regression" ? "more" : "less"}`;
  return {
    kind: "table",
    head: [
      "Case",
      base,
      changed,
      "Ratio",
      ...(allocates ? ["Allocated"] : []),
      ...(contends ? ["Lock contentions"] : []),
      "Result",
    ],
    rows: benchmarks.map((result) => [
      quote(short(result.name), 80),
      time(result.base.nanoseconds, true),
      time(result.new.nanoseconds, true),
      `${formatRatio(result.ratio)} (${formatRatio(result.low)} to ${formatRatio(result.high)})`,
      ...(allocates ? [both(result, ({ allocatedBytes }) => bytes(allocatedBytes))] : []),
      ...(contends ? [both(result, ({ lockContentions = 0 }) => rounded(lockContentions))] : []),
      word(result),
    ]),
  };
}

/** Drops the class from names that all have the same. */
function shortener(names: string[]): (name: string) => string {
  const classOf = (name: string): string => name.slice(0, (name.split("(", 1)[0] ?? "").lastIndexOf(".") + 1);
  const alike = names.every((name) => classOf(name) === classOf(names[0] ?? ""));
  return (name) => name.slice((alike ? classOf(name) : classOf(classOf(name).slice(0, -1))).length);
}

function remarksOn({ verdict, comparisons, benchmarks, notes, differences, machine, reason }: PerfEvidence): string[] {
  const failures = comparisons.flatMap((comparison) =>
    comparison.failures.map((failure) => describeFailure(failure, comparison)),
  );
  const unmeasured = Math.max(0, ...comparisons.map((comparison) => comparison.unmeasured));
  const unsteady = benchmarks.filter(({ steady }) => !steady).length;
  const doubted = benchmarks.length > 0 && verdict !== "regression" && (verdict === "same" || differences.length > 0);
  const here = `This ran on ${machine.os}, ${machine.architecture}, ${machine.cpu}.`;
  return [
    ...new Set(failures.filter((line) => line !== reason).slice(0, 5)),
    ...(doubted
      ? [
          differences.length > 0
            ? `${here} The report is about ${listed(differences)}.`
            : `${here} The report names no other platform.`,
        ]
      : []),
    ...(unmeasured > 0
      ? [
          `${plural(unmeasured, "more case")} went unmeasured. Choose with \`--filter\`, or raise \`--cases\` and \`--minutes\`.`,
        ]
      : []),
    ...(unsteady > 0
      ? [
          `In ${plural(unsteady, "case")} the warm-up ran out of time, so the JIT may not have fully optimised some code.`,
        ]
      : []),
    ...notes,
  ];
}

function whyFold({ methods, diffs }: Explanation, labels: Comparison, apis: string[]): Element[] {
  const rows = methods.map((one) => [quote(one.method, 100), time(one.base), time(one.new)]);
  const body: Element[] = [
    ...when(
      rows.length > 0,
      text(
        "Time of one call in each method itself, from samples of the processor. An inlined method counts for its caller.",
      ),
      {
        kind: "table",
        head: ["Method", labels.base, labels.new],
        rows,
      },
    ),
    ...diffs.flatMap(({ method, kind, diff }): Element[] => [
      text(`The ${kind === "il" ? "IL" : "machine code"} of ${quote(method, 200)} differs:`),
      { kind: "code", text: diff, language: "diff" },
    ]),
    ...when(apis.length > 0, text(`The case calls ${listed(apis.map((api) => quote(api)))}.`)),
  ];
  return when(body.length > 0, { kind: "fold", title: "Where the time goes", body });
}

function reportedFold(
  { baseline, compare, filters, benchmarks, os, architecture, configs }: Reported,
  open: boolean,
): Element {
  const rows = benchmarks.toSorted((a, b) => b.ratio - a.ratio).slice(0, MAX_ROWS);
  const platform = [os, architecture, ...configs].flatMap((word) => (word ? quote(word) : []));
  const items = [
    ...(baseline && compare ? [`Commits: ${quote(baseline)} to ${quote(compare)}`] : []),
    ...(platform.length > 0 ? [`Platform: ${platform.join(", ")}`] : []),
    `Filters: ${filters
      .slice(0, MAX_ROWS)
      .map((filter) => quote(filter))
      .join(", ")}`,
  ];
  const table: Element = {
    kind: "table",
    head: ["Case", "Baseline", "Test", "Ratio"],
    rows: rows.map((row) => [quote(row.name), quote(row.baseline), quote(row.test), formatRatio(row.ratio)]),
  };
  const title = `As reported: ${plural(benchmarks.length, "benchmark")}`;
  return { kind: "fold", title, open, body: [{ kind: "list", items }, ...when(rows.length > 0, table)] };
}

function methodFold({ comparisons, machine }: PerfEvidence): Element {
  const counts = comparisons.flatMap(({ benchmarks }) => benchmarks.map(({ processes }) => processes));
  const [fewest, most] = [Math.min(...counts), Math.max(...counts)];
  const items = [
    `BenchmarkDotNet in process, on ${machine.os}, ${machine.architecture}, ${machine.cores} × ${machine.cpu}`,
    `${fewest === most ? most : `${fewest} to ${most}`} processes for each side, run in turns. Each is one sample, taken once the JIT is idle`,
    "The interval is that of a Mann-Whitney U test at 99.5%. With under 6 processes it is the whole range",
  ];
  return { kind: "fold", title: "Method", body: [{ kind: "list", items }] };
}

function rounded(value: number): string {
  return `${Number(value.toPrecision(3))}`;
}

function time(nanoseconds: number, floored = false): string {
  if (floored && nanoseconds <= 1) return "1 ns or less";
  const step = Math.min(3, Math.max(0, Math.floor(Math.log10(nanoseconds || 1) / 3)));
  return nanoseconds === 0 ? "0" : `${rounded(nanoseconds / 1000 ** step)} ${["ns", "μs", "ms", "s"][step]}`;
}

function bytes(count: number): string {
  const step = count < 10_000 ? 0 : count < 10_000_000 ? 1 : 2;
  return `${step === 0 ? Math.round(count) : rounded(count / 1024 ** step)} ${["B", "KB", "MB"][step]}`;
}
