// A probe tells on which side of the change a commit lies.
import type * as z from "zod";
import type { Context } from "../../../engine/context.js";
import type { Failure, Target } from "../../../engine/model.js";
import type { Position } from "../../../engine/search/search.js";
import { short } from "../../../platform/git/objects.js";
import type { Report } from "../../../report/report.js";
import type { CommitRange } from "../ends.js";
import type { BisectEvidence, BisectStep, ChangeKind, Ratio } from "../evidence.js";

export interface ProbeInput {
  report: Report;
  span: CommitRange;
  /** The builds of the span's ends. */
  older: Target;
  newer: Target;
  filter?: string;
  side(commit: string): Promise<Target | Failure>;
  /** Does the work, or replays its result from an earlier run. */
  observe<T>(subject: string, schema: z.ZodType<T>, work: () => Promise<T>): Promise<T>;
  record(step: BisectStep): void;
  context: Context;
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
