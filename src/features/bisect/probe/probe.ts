// A probe tells on which side of the change a commit lies.
import type * as z from "zod";
import type { Failure } from "../../../engine/build/recipe.js";
import type { Position } from "../../../engine/search/search.js";
import type { Report } from "../../../report/report.js";
import type { Side } from "../../perf/benchmark.js";
import type { CommitRange } from "../ends.js";
import { type BisectEvidence, type BisectStep, type ChangeKind, type Ratio, short } from "../evidence.js";
import type { BisectContext } from "../options.js";

export interface ProbeInput {
  report: Report;
  span: CommitRange;
  /** The builds of the span's ends. */
  older: Side;
  newer: Side;
  filter?: string;
  side(commit: string): Promise<Side | Failure>;
  /** Does the work, or replays its result from an earlier run. */
  observe<T>(subject: string, schema: z.ZodType<T>, work: () => Promise<T>): Promise<T>;
  record(step: BisectStep): void;
  context: BisectContext;
}

export interface ProbeConfirmation {
  share: number;
  /** A sentence. */
  detail: string;
  ratio: Ratio | null;
}

export interface Probe {
  change: ChangeKind;
  program: string;
  benchmark: BisectEvidence["benchmark"];
  notes: string[];
  /** The names that the code uses. */
  names(): Promise<string[]>;
  place(commit: string, share: number): Promise<Position>;
  doubt(commit: string): void;
  confirm(before: string, after: string): Promise<ProbeConfirmation>;
}

/** Why there is nothing to search for. */
export interface Stop {
  status: "no-change" | "inconclusive" | "not-feasible";
  reason: string;
  program?: string;
}

export function isForTheWorse(change: ChangeKind): boolean {
  return change === "slowdown" || change === "break";
}

export function resultOf(place: Position, change: ChangeKind): BisectStep["result"] {
  if (place === "skip") return place;
  return (place === "after") === isForTheWorse(change) ? "bad" : "good";
}

export function notBuilt({ failure }: Failure): string {
  return `does not build. ${failure}`.replace(/\.$/, "");
}

export function unconfirmed(commit: string, detail: string): ProbeConfirmation {
  return { share: 0, detail: `${short(commit)} ${detail}.`, ratio: null };
}
