// One program's runs across runtimes. A runtime may be run more than once.

import { executed, type Observation, type Run } from "../../features/repro/evidence.js";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { compareVersions, majorOf } from "../../platform/support/versions.js";
import { bad, type Case, unknown } from "../judge/case.js";
import { behaveAlike } from "../judge/noise.js";
import { judgeRun } from "../judge/standing.js";
import type { Judged } from "../judge/verdict.js";
import type { Workload } from "../model.js";
import type { Engine } from "../run/engine.js";

export interface Point {
  runtime: Runtime;
  samples: Judged[];
  /** It differs from the release before only because the program says so with `#if`. */
  conditional?: boolean;
}

/** One bad run outweighs any number of good ones. */
export function shown({ samples }: Point): Judged {
  const sample = samples.find(({ finding }) => finding.standing === "bad") ?? samples[0];
  if (!sample) throw new Error("A column has no run.");
  return sample;
}

export class Series {
  private readonly all: Point[] = [];

  constructor(
    readonly engine: Engine,
    readonly report: Case,
  ) {}

  get program(): Workload {
    return this.report.draft.program;
  }

  /** Oldest first. */
  get columns(): Point[] {
    return this.all.toSorted((a, b) => compareVersions(a.runtime.version, b.runtime.version));
  }

  column(version: string | null | undefined): Point | undefined {
    return this.all.find(({ runtime }) => runtime.version === version);
  }

  judge(attempt: Observation): Judged {
    return { attempt, finding: judgeRun(attempt, this.report) };
  }

  async add(runtime: Runtime): Promise<Point> {
    return this.record(runtime, await this.engine.run(this.program, runtime));
  }

  record(runtime: Runtime, attempt: Observation): Point {
    const column = { runtime, samples: [this.judge(attempt)] };
    this.all.push(column);
    return column;
  }

  /** Runs again until the column has `count` samples. */
  async fill(column: Point, count: number): Promise<void> {
    const more = Array.from({ length: count - column.samples.length }, () =>
      this.engine.run(this.program, column.runtime),
    );
    column.samples.push(...(await Promise.all(more)).map((attempt) => this.judge(attempt)));
  }

  alike(a: Point, b: Point): boolean {
    const attempts = ({ samples }: Point): Observation[] => samples.map(({ attempt }) => attempt);
    return behaveAlike(attempts(a), attempts(b), this.program);
  }

  /** Neighbours among the releases that ran the program. */
  neighbours(): [Point, Point][] {
    const ran = this.columns.filter((column) => executed(shown(column).attempt));
    return ran.flatMap((column, index) =>
      ran[index - 1] ? [[ran[index - 1] as Point, column] as [Point, Point]] : [],
    );
  }

  changes(): [Point, Point][] {
    return this.neighbours().filter(([from, to]) => !to.conditional && !this.alike(from, to));
  }

  judged(): Judged[] {
    const runs = withOneFailure(this.columns.map(shown), this.report);
    const { actual } = this.report.claim;
    const vague = actual.outputs.length + actual.values.length + actual.exceptions.length === 0;
    // Once some release prints just what was expected, printing anything else is the reported fault.
    const matched = this.columns.find((column) => shown(column).finding.why === "prints the expected output");
    if (!vague || !matched) return runs;
    return this.columns.map((column, index) => {
      const run = runs[index] ?? shown(column);
      const differs =
        run.finding.standing === "unknown" && run.attempt.outcome === "ok" && !this.alike(matched, column);
      return differs ? { ...run, finding: bad("does not print the expected output", false) } : run;
    });
  }

  runs(): Run[] {
    const columns = this.columns;
    let group = 0;
    return this.judged().map(({ attempt, finding }, index) => {
      const [before, column] = [columns[index - 1], columns[index]];
      if (before && column && !(this.alike(before, column) && sameBuild(shown(before).attempt, attempt))) group++;
      return { ...attempt, standing: finding.standing, group };
    });
  }
}

/** Where any exception would fit the report, only the one seen on the reported release is the bug. */
function withOneFailure(runs: Judged[], { versions }: Case): Judged[] {
  const failing = runs.filter(({ finding }) => finding.standing === "bad");
  const reported = failing.findLast(({ attempt }) =>
    versions.failing.some((version) => majorOf(version) === majorOf(attempt.runtime)),
  );
  const type = (failing.findLast(({ finding }) => finding.sure) ?? reported ?? failing.at(-1))?.attempt.exception?.type;
  return runs.map((run) =>
    failing.includes(run) && !run.finding.sure && run.attempt.exception?.type !== type
      ? { ...run, finding: unknown("fails in another way") }
      : run,
  );
}

function sameBuild(a: Observation, b: Observation): boolean {
  const ids = ({ diagnostics, outcome, detail }: Observation): string =>
    outcome === "cannot-run" ? `${detail}` : (diagnostics[0]?.id ?? "");
  return ids(a) === ids(b);
}
