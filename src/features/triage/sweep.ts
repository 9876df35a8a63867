// A pass over the open issues: triage those that were never swept or have changed, and run repros again on what is new.

import { describeError, hasCode, InputError, Outage } from "../../platform/support/errors.js";
import { contentHash } from "../../platform/support/hash.js";
import { compareVersions, defaultSet } from "../../platform/support/versions.js";
import type { Corrections, Report } from "../../report/report.js";
import { NO_REPORT } from "../../report/report.js";
import { libraryTask } from "../repro/index.js";
import { runTool } from "../tool.js";
import type { IndexedIssue } from "./history.js";
import type { TriageContext } from "./knowledge.js";
import type { Cell, TriageRecord } from "./record.js";
import { alongAxis } from "./record.js";
import { type TriageOptions, triage } from "./triage.js";

export interface SweepRow {
  entry: IndexedIssue;
  finding: TriageRecord;
}

export interface SweepResult {
  runtimes: string[];
  /** Every open issue that has a finding, from this sweep or an earlier one. */
  rows: SweepRow[];
  /** Issues that the budget did not reach, or whose packages could not be fetched. The next sweep starts with them. */
  left: number;
}

export interface SweepPlan {
  options: Omit<TriageOptions, "run">;
  /** The runtimes of the machines that run the repros, if not this one's. */
  installed?: string[];
  /** Which open issues to look at. */
  includes?(entry: IndexedIssue): boolean;
  correctionsOf?(number: number): Promise<Corrections | undefined>;
  /** Asked before each issue. False ends the sweep; it may also throw to be resumed later. */
  mayGoOn(): boolean;
  /** Told after each issue. */
  done(ms: number): void;
}

export async function sweep(
  { options, installed, includes, correctionsOf, mayGoOn, done }: SweepPlan,
  context: TriageContext,
): Promise<SweepResult> {
  const { history, findings } = await context.knowledge();
  const { catalogue } = context.toolchain;
  const runtimes = options.runtimes
    ? (await catalogue.resolve(options.runtimes, context.progress)).map(({ version }) => version)
    : defaultSet(installed ?? catalogue.installed());
  const open = history.all().filter((entry) => entry.open && (includes?.(entry) ?? true));
  const library = await libraryStamp(options, context);
  function isDue(entry: IndexedIssue, before?: TriageRecord): boolean {
    if (before?.textHash !== entry.textHash) return true;
    if (library !== undefined && before.mayUseLibrary !== false && before.sweptLibrary !== library) return true;
    return before.cells.length > 0 && runtimes.some((runtime) => !ranOn(before).includes(runtime));
  }
  const lastSwept = (entry: IndexedIssue, before?: TriageRecord): number =>
    (before?.textHash === entry.textHash && before.sweptAt) || 0;
  const due = open
    .map((entry) => ({ entry, before: findings.get(entry.number) }))
    .filter(({ entry, before }) => isDue(entry, before))
    // First what has waited longest, since a busy branch makes everything due again. Then what nobody has sorted, and the newest.
    .sort(
      (a, b) =>
        lastSwept(a.entry, a.before) - lastSwept(b.entry, b.before) ||
        Number(Boolean(a.entry.area)) - Number(Boolean(b.entry.area)) ||
        b.entry.createdAt - a.entry.createdAt,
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
      corrections: await correctionsOf?.(entry.number),
    };
    if (!(await sweepOne(report, options, context))) {
      done(performance.now() - startedAt);
      continue;
    }
    const after = findings.get(entry.number);
    if (after)
      findings.set(entry.number, {
        ...after,
        textHash: entry.textHash,
        sweptOn: runtimes,
        sweptAt: Date.now(),
        sweptLibrary: library,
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

/** False where a package of this issue could not be fetched. One issue must not stop every later sweep. */
async function sweepOne(report: Report, options: SweepPlan["options"], context: TriageContext): Promise<boolean> {
  try {
    await triage(report, { ...options, run: true }, { ...context, progress() {} });
    return true;
  } catch (error) {
    const isPastLimits = error instanceof InputError && !error.code.endsWith("-runtime") && report.body !== "";
    if (!isPastLimits && !hasCode(error, "feed")) throw error;
    context.progress(`#${report.number}: ${describeError(error)}`);
    if (isPastLimits) return sweepOne({ ...report, body: "" }, options, context);
    // This throws where the whole feed is away, and the sweep then waits for it.
    if (error instanceof Outage) await context.toolchain.catalogue.available(true);
    return false;
  }
}

/** It changes when a version of the library comes out or its branch moves. Undefined with no library. */
async function libraryStamp(
  { package: ids = [], ref }: SweepPlan["options"],
  context: TriageContext,
): Promise<string | undefined> {
  const state = context.project && (await runTool(libraryTask, NO_REPORT, { fresh: true }, context));
  const named = await Promise.all(ids.map((id) => context.toolchain.feed.listed(id, true)));
  if (named.length === 0 && !state?.packages.length) return undefined;
  const head = ref === undefined ? state?.branch : await (await context.project?.open())?.resolve(ref);
  return contentHash(
    ids,
    named,
    head,
    state?.packages.map(({ id, versions, tags }) => [id, versions, tags]),
  );
}

function ranOn({ sweptOn = [], cells }: TriageRecord): string[] {
  return [...sweptOn, ...cells.map(({ runtime }) => runtime)];
}

/** Where it is bad and the point before is good, at a version that it had not been run on or on a branch where it was not bad. */
function brokeIn(before: TriageRecord | undefined, after: TriageRecord): string | undefined {
  if (before?.textHash !== after.textHash || after.verdict !== "reproduced" || before.library?.id !== after.library?.id)
    return undefined;
  const newest = before.library?.cells.at(-1)?.version;
  const isNew = (cell: Cell): boolean => {
    if (cell === after.library?.branch) return before.library?.branch?.standing === "good";
    return after.library ? compareVersions(cell.version, newest ?? "0") > 0 : !ranOn(before).includes(cell.version);
  };
  const judged = alongAxis(after).cells.filter(({ standing }) => standing !== "unknown");
  return judged.findLast(
    (cell, index) => cell.standing === "bad" && judged[index - 1]?.standing === "good" && isNew(cell),
  )?.version;
}

export function fixedByNow({ finding }: SweepRow): boolean {
  return finding.verdict === "reproduced" && alongAxis(finding).fixed !== undefined;
}

export function stillFailing(row: SweepRow): boolean {
  return row.finding.verdict === "reproduced" && row.finding.type !== "question" && !fixedByNow(row);
}
