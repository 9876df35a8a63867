// Places a commit by a benchmark, which is measured in turns with the older end, since a machine's speed drifts.
import * as z from "zod";
import type { Target } from "../../../engine/model.js";
import type { Position } from "../../../engine/search/search.js";
import { short } from "../../../platform/git/objects.js";
import { contentHash } from "../../../platform/support/hash.js";
import { silent } from "../../../platform/support/progress.js";
import { quote } from "../../../platform/support/text.js";
import {
  type Benchmark,
  type CaseResult,
  compare,
  comparisonSchema,
  formatRatio,
  prepareBenchmark,
  resultSchema,
  touchedApis,
} from "../../perf/index.js";
import {
  notBuilt,
  type Probe,
  type ProbeConfirmation,
  type ProbeInput,
  resultOf,
  type Stop,
  unconfirmed,
} from "./probe.js";

const measurementSchema = z.union([resultSchema, z.object({ skipped: z.string() })]);
type Measurement = z.infer<typeof measurementSchema>;
// A time ratio so far off that measuring stops after the fewest processes. Allocations hardly vary, so those suffice.
const FAR_AWAY = 1000;

export async function speedProbe(setting: ProbeInput): Promise<Probe | Stop> {
  const { report, span, older, newer, filter, context, record } = setting;
  const prepared = await prepareBenchmark(report, older, context);
  if (prepared.status !== "ready") return { status: "not-feasible", reason: prepared.reason };
  const benchmark = filter ? { ...prepared.benchmark, filters: [filter] } : prepared.benchmark;
  const ends = await setting.observe(`ends ${contentHash(benchmark, span)}`, comparisonSchema.array(), () =>
    compare(benchmark, [older, newer], context),
  );
  const { benchmarks = [], verdict, reason = "" } = ends[0] ?? {};
  const wanted = span.bad === "older" ? ["improvement", "regression"] : ["regression", "improvement"];
  const [whole] = wanted.flatMap((one) => benchmarks.filter((result) => result.verdict === one));
  if (!whole)
    return { status: verdict === "same" ? "no-change" : "inconclusive", reason, program: benchmark.workload.source };
  const probe = new SpeedProbe(benchmark, whole, setting);
  record({ commit: span.older, result: resultOf("before", probe.change), detail: probe.describeBase() });
  record({ commit: span.newer, result: resultOf("after", probe.change), detail: probe.describe(whole) });
  return probe;
}

class SpeedProbe implements Probe {
  readonly change: "slowdown" | "speedup";
  readonly program: string;
  readonly benchmark: Probe["benchmark"];
  readonly notes: string[];
  private readonly byTime: boolean;
  private readonly readings = new Map<string, { reading: Measurement; share: number }>();

  constructor(
    private readonly code: Benchmark,
    /** The case as measured over the whole range. */
    private readonly whole: CaseResult,
    private readonly setting: ProbeInput,
  ) {
    const { name, ratio, low, high, verdict, decidedBy } = whole;
    this.change = verdict === "regression" ? "slowdown" : "speedup";
    this.byTime = decidedBy !== "allocations";
    this.program = code.workload.source;
    this.notes = code.repairs.map((repair) => `${repair}.`);
    this.benchmark = { name, ratio, low, high, measure: this.byTime ? "time" : "allocation" };
  }

  async names(): Promise<string[]> {
    const apis = await touchedApis(this.code, this.setting.older, this.setting.context, [this.whole.name]);
    return apis.filter(({ measured }) => measured).flatMap(({ type, member }) => [type.replace(/.*[.+]/, ""), member]);
  }

  async place(commit: string, share: number): Promise<Position> {
    const threshold = this.byTime ? this.whole.ratio ** share : FAR_AWAY;
    const settles = (reading: Measurement): boolean =>
      "skipped" in reading || reading.low > threshold || reading.high < threshold;
    const known = this.readings.get(commit);
    const reusable = known && (known.share === share || settles(known.reading));
    const reading = reusable ? known.reading : await this.measure(this.setting.span.older, commit, threshold);
    if (!reusable) this.readings.set(commit, { reading, share });
    const placeAt = (cut: number): Position =>
      "skipped" in reading ? "skip" : this.shareOf(reading) >= cut ? "after" : "before";
    const detail = "skipped" in reading ? reading.skipped : this.describe(reading);
    if (!reusable) this.setting.record({ commit, result: resultOf(placeAt(0.5), this.change), detail });
    return placeAt(share);
  }

  doubt(commit: string): void {
    this.readings.delete(commit);
  }

  async confirm(before: string, after: string): Promise<ProbeConfirmation> {
    const reading = await this.measure(before, after);
    if ("skipped" in reading) return unconfirmed(after, reading.skipped);
    const { name, ratio, low, high, base } = reading;
    const detail = this.byTime
      ? `takes ${formatRatio(ratio)} times as long as at ${short(before)} (${formatRatio(low)} to ${formatRatio(high)})`
      : `allocates ${reading.new.allocatedBytes} bytes a call, against ${base.allocatedBytes} at ${short(before)}`;
    const share = !this.byTime || reading.verdict === this.whole.verdict ? this.shareOf(reading) : 0;
    return { share, detail: `At ${short(after)}, ${quote(name)} ${detail}.`, ratio: { ratio, low, high } };
  }

  describe({ ratio, new: cost }: CaseResult): string {
    return this.byTime ? `takes ${formatRatio(ratio)} times as long` : `allocates ${cost.allocatedBytes} bytes a call`;
  }

  describeBase(): string {
    return this.byTime ? "is the baseline for the times" : this.describe({ ...this.whole, new: this.whole.base });
  }

  private shareOf(result: CaseResult): number {
    const size = ({ ratio, base, new: cost }: CaseResult): number =>
      this.byTime ? Math.log(ratio) : cost.allocatedBytes - base.allocatedBytes;
    return size(result) / size(this.whole);
  }

  private measure(base: string, commit: string, threshold?: number): Promise<Measurement> {
    const { observe, side, context } = this.setting;
    const cases = [this.whole.name];
    return observe(`measure ${contentHash(this.code, cases, base, commit, threshold)}`, measurementSchema, async () => {
      const sides: Target[] = [];
      for (const id of [base, commit]) {
        const built = await side(id);
        if ("failure" in built) return { skipped: notBuilt(built) };
        sides.push(built);
      }
      const [comparison] = await compare(this.code, sides, { ...context, progress: silent }, { cases, threshold });
      const { stage, message = "" } = comparison?.failures[0] ?? {};
      const fault = stage === "build" ? "cannot build the benchmark" : "fails the benchmark";
      return comparison?.benchmarks[0] ?? { skipped: `${fault}: ${quote(message, 200)}` };
    });
  }
}
