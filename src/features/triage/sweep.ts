// A pass over the open issues: triage those that were never swept or have changed, and run repros again on new runtimes.

import { describeError, InputError } from "../../platform/support/errors.js";
import { compareVersions, defaultSet } from "../../platform/support/versions.js";
import type { IndexedIssue } from "./history.js";
import type { TriageContext } from "./knowledge.js";
import type { TriageRecord } from "./record.js";
import { type TriageOptions, triage } from "./triage.js";

export interface SweepRow {
  entry: IndexedIssue;
  finding: TriageRecord;
}

export interface SweepResult {
  runtimes: string[];
  /** Every open issue that has a finding, from this sweep or an earlier one. */
  rows: SweepRow[];
  /** Issues that the budget did not reach. The next sweep starts with them. */
  left: number;
}

export interface SweepPlan {
  options: Omit<TriageOptions, "run">;
  /** The runtimes of the machines that run the repros, if not this one's. */
  installed?: string[];
  /** Which open issues to look at. */
  includes?(entry: IndexedIssue): boolean;
  /** Asked before each issue. False ends the sweep; it may also throw to be resumed later. */
  mayGoOn(): boolean;
  /** Told after each issue. */
  done(ms: number): void;
}

export async function sweep(
  { options, installed, includes, mayGoOn, done }: SweepPlan,
  context: TriageContext,
): Promise<SweepResult> {
  const { history, findings } = await context.knowledge();
  const { catalogue } = context.toolchain;
  const runtimes = options.runtimes
    ? (await catalogue.resolve(options.runtimes, context.progress)).map(({ version }) => version)
    : defaultSet(installed ?? catalogue.installed());
  const open = history.all().filter((entry) => entry.open && (includes?.(entry) ?? true));
  const due = open
    .map((entry) => ({ entry, before: findings.get(entry.number) }))
    .filter(
      ({ entry, before }) =>
        before?.textHash !== entry.textHash ||
        (before.cells.length > 0 && runtimes.some((runtime) => !ranOn(before).includes(runtime))),
    )
    // First what nobody has sorted, then the newest.
    .sort(
      (a, b) => Number(Boolean(a.entry.area)) - Number(Boolean(b.entry.area)) || b.entry.createdAt - a.entry.createdAt,
    );

  let left = due.length;
  for (const { entry, before } of due) {
    if (!mayGoOn()) break;
    context.progress(`Sweeping #${entry.number} (${left} left)`);
    const startedAt = performance.now();
    const text = history.textOf(entry.number);
    const report = {
      title: text?.title ?? "",
      body: text?.body ?? "",
      number: entry.number,
      createdAt: entry.createdAt,
    };
    await triage(report, { ...options, run: true }, { ...context, progress() {} }).catch(async (error: unknown) => {
      if (!(error instanceof InputError) || error.code.endsWith("-runtime")) throw error;
      // A body past the limits is triaged by its title, so that it does not stop every later sweep.
      context.progress(`#${entry.number}: ${describeError(error)}`);
      await triage({ ...report, body: "" }, { ...options, run: true }, context);
    });
    const after = findings.get(entry.number);
    if (after)
      findings.set(entry.number, {
        ...after,
        textHash: entry.textHash,
        sweptOn: runtimes,
        brokeIn: brokeIn(before, after),
      });
    left--;
    done(performance.now() - startedAt);
  }
  const rows = open.flatMap((entry) => {
    const finding = findings.get(entry.number);
    return finding?.textHash === entry.textHash ? [{ entry, finding }] : [];
  });
  return { runtimes, rows: rows.sort((a, b) => b.entry.number - a.entry.number), left };
}

function ranOn({ sweptOn = [], cells }: TriageRecord): string[] {
  return [...sweptOn, ...cells.map(({ runtime }) => runtime)];
}

/** A runtime that the issue had not been run on, where it is bad and the one before was good. */
function brokeIn(before: TriageRecord | undefined, after: TriageRecord): string | undefined {
  if (before?.textHash !== after.textHash || after.verdict !== "reproduced") return undefined;
  const judged = after.cells
    .filter(({ standing }) => standing !== "unknown")
    .sort((a, b) => compareVersions(a.runtime, b.runtime));
  return judged.findLast(
    ({ runtime, standing }, index) =>
      standing === "bad" && judged[index - 1]?.standing === "good" && !ranOn(before).includes(runtime),
  )?.runtime;
}

export function fixedByNow({ finding }: SweepRow): boolean {
  return finding.verdict === "reproduced" && finding.fixedIn !== null;
}
