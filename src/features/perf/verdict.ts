// One verdict for all the cases of a comparison, and how much it matters.
import { plural, quote } from "../../platform/support/text.js";
import type { CaseFailure, CaseResult, Comparison, PerfVerdict, Severity } from "./evidence.js";
import { CLEAR, LEAST_NANOSECONDS, NOTICEABLE } from "./measure/judge.js";

/** A comparison gets the first of these that any case has. Doubt outweighs good news, since it may be a regression. */
const ORDER: PerfVerdict[] = ["regression", "inconclusive", "improvement", "same"];
const SIGNIFICANT = 1.5;
const MANY_CASES = 5;

type Tally = Omit<Comparison, "verdict" | "reason">;

export function conclude(tally: Tally): Comparison {
  // A case that is surely no slower casts no doubt on another's improvement.
  const improved = tally.benchmarks.some(({ verdict }) => verdict === "improvement");
  const rank = ({ verdict, high }: CaseResult): number =>
    ORDER.indexOf(verdict === "inconclusive" && improved && high < CLEAR ? "same" : verdict);
  const size = ({ ratio }: CaseResult): number => Math.abs(Math.log(ratio));
  const benchmarks = tally.benchmarks.toSorted((a, b) => rank(a) - rank(b) || size(b) - size(a));
  const [first] = benchmarks;
  const [failure] = tally.failures;
  // A case that failed to run may be the very one that is slower, so "same" cannot be claimed.
  if (failure && (!first || first.verdict === "same"))
    return { ...tally, benchmarks, verdict: "inconclusive", reason: describeFailure(failure, tally) };
  if (!first) return { ...tally, verdict: "inconclusive", reason: "There was no case to measure." };
  if (benchmarks.every((result) => Math.max(result.base.nanoseconds, result.new.nanoseconds) <= LEAST_NANOSECONDS)) {
    const reason = "It takes no time that can be measured. The JIT may have dropped code whose result is not used.";
    return { ...tally, benchmarks, verdict: "inconclusive", reason };
  }
  const alike = benchmarks.filter(({ verdict }) => verdict === first.verdict).length;
  const share =
    benchmarks.length > 1 ? ` ${alike} of ${plural(benchmarks.length, "case")} ${SHARE[first.verdict]}.` : "";
  return { ...tally, benchmarks, verdict: first.verdict, reason: describeResult(first, tally) + share };
}

/** Of several comparisons with one base, the first of those with the gravest verdict. */
export function deciding(comparisons: Comparison[]): Comparison {
  const [chosen] = comparisons.toSorted((a, b) => ORDER.indexOf(a.verdict) - ORDER.indexOf(b.verdict));
  if (!chosen) throw new Error("There is no comparison.");
  return chosen;
}

const SHARE = {
  regression: "got worse",
  improvement: "got better",
  same: "stayed within 5%",
  inconclusive: "stayed unclear",
};

export function describeFailure(
  { side, stage, name, message }: CaseFailure,
  labels: Pick<Comparison, "base" | "new">,
): string {
  const fails = stage === "build" ? "does not build" : "fails";
  return `${name ? quote(name) : "The benchmark"} ${fails} on ${labels[side]}: ${quote(message, 300)}.`;
}

function describeResult(result: CaseResult, labels: Tally): string {
  const { name, verdict, ratio, low, high, processes } = result;
  const where = `on ${labels.new} as on ${labels.base}`;
  const time = `${quote(name)} takes ${formatRatio(ratio)} times as long ${where} (${formatRatio(low)} to ${formatRatio(high)})`;
  if (result.decidedBy === "allocations")
    return `${quote(name)} allocates ${result.new.allocatedBytes} bytes a call on ${labels.new}, and ${result.base.allocatedBytes} on ${labels.base}.`;
  if (verdict !== "inconclusive") return `${time}.`;
  if (low > 1 && ratio < NOTICEABLE) return `${time}, which is below the 5% that counts as a regression.`;
  return `${time}, and ${processes} runs of each side were not enough to decide.`;
}

export function formatRatio(ratio: number): string {
  return ratio >= 100 ? ratio.toFixed(0) : ratio < 0.1 ? ratio.toPrecision(2) : ratio.toFixed(2);
}

/** The severity, from the time ratios of the cases that got worse. */
export function severityOf(ratios: number[]): Severity | null {
  if (ratios.length === 0) return null;
  const clear = ratios.filter((ratio) => ratio > CLEAR);
  if (clear.length >= MANY_CASES || clear.some((ratio) => ratio > SIGNIFICANT)) return "high";
  return clear.length > 0 ? "medium" : "low";
}
