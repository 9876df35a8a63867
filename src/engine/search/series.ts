import { available } from "../model.js";

// One case's runs along an axis. A point may be run more than once.

import { compareVersions } from "../../platform/support/versions.js";
import { bad, type Case, type Judged, unknown } from "../judge/case.js";
import { behaveAlike } from "../judge/noise.js";
import type { Numbering } from "../judge/numbering.js";
import { judgeRun } from "../judge/standing.js";
import { type Axis, type Target, type Workload, withSettings } from "../model.js";
import { executed, type Observation, type Standing } from "../observation.js";
import type { Engine } from "../run/engine.js";

export interface Point {
  target: Target;
  samples: Judged[];
  /** It differs from the release before only because the program says so with `#if`. */
  conditional?: boolean;
}

export type JudgedRun = Observation & { standing: Standing; group: number };

/** One bad run outweighs any number of good ones. */
export function shown({ samples }: Point): Judged {
  const sample = samples.find(({ judgement }) => judgement.standing === "bad") ?? samples[0];
  if (!sample) throw new Error("A point has no run.");
  return sample;
}

export function standingOf(point: Point): Standing {
  return shown(point).judgement.standing;
}

export function ran(point: Point): boolean {
  return executed(shown(point).observation);
}

export class Series {
  private readonly all: Point[] = [];

  constructor(
    readonly engine: Engine,
    readonly report: Case,
    readonly numbering: Numbering,
  ) {}

  get workload(): Workload {
    return this.report.draft.workload;
  }

  /** Oldest first. */
  get points(): Point[] {
    return this.all.toSorted(
      ({ target: a }, { target: b }) =>
        Number(a.unreleased ?? false) - Number(b.unreleased ?? false) || compareVersions(a.label, b.label),
    );
  }

  at(label: string | null | undefined): Point | undefined {
    return this.all.find(({ target }) => target.label === label);
  }

  judge(observation: Observation, { label }: Target): Judged {
    return { version: label, observation, judgement: judgeRun(observation, this.report) };
  }

  /** Runs the targets that are new, side by side. With `reuse`, an earlier run of the same will do. */
  async add(targets: Target[], reuse?: (target: Target) => boolean): Promise<void> {
    const fresh = [...new Map(targets.map((target) => [target.label, target])).values()].filter(
      ({ label }) => !this.at(label),
    );
    const points = fresh.map(async (bare) => {
      const target = withSettings(bare, this.report.settings);
      return {
        target,
        samples: [this.judge(await this.engine.run(this.workload, target, { reuse: reuse?.(bare) }), target)],
      };
    });
    // In the given order, which alone tells private builds of one number apart.
    this.all.push(...(await Promise.all(points)));
  }

  /** Adds the points of an axis that can be had. */
  async visit(axis: Axis, labels: string[]): Promise<void> {
    const targets = await Promise.all(labels.filter((label) => !this.at(label)).map((label) => axis.target(label)));
    await this.add(available(targets));
  }

  /** Runs again until the point has `count` samples. */
  async fill({ target, samples }: Point, count: number): Promise<void> {
    const more = Array.from({ length: count - samples.length }, () => this.engine.run(this.workload, target));
    samples.push(...(await Promise.all(more)).map((observation) => this.judge(observation, target)));
  }

  alike(a: Point, b: Point): boolean {
    return behaveAlike(observationsOf(a), observationsOf(b), this.workload);
  }

  /** Neighbours among the points that ran the program. */
  neighbours(): [Point, Point][] {
    return pairs(this.points.filter(ran));
  }

  changes(): [Point, Point][] {
    return this.neighbours().filter(([from, to]) => !to.conditional && !this.alike(from, to));
  }

  judged(): Judged[] {
    const runs = withOneFailure(this.points.map(shown), this.report, this.numbering);
    const { actual } = this.report.claim;
    const vague = actual.outputs.length + actual.values.length + actual.exceptions.length === 0;
    // Once some point prints just what was expected, printing anything else is the reported fault.
    const matched = this.points.find((point) => shown(point).judgement.printsExpected);
    if (!vague || !matched) return runs;
    return this.points.map((point, index) => {
      const run = runs[index] ?? shown(point);
      const differs =
        run.judgement.standing === "unknown" && run.observation.outcome === "ok" && !this.alike(matched, point);
      return differs ? { ...run, judgement: bad("does not print the expected output", false) } : run;
    });
  }

  /** Neighbours with one `group` behave alike. */
  runs(): JudgedRun[] {
    const { points } = this;
    let group = 0;
    return this.judged().map(({ observation, judgement }, index) => {
      const [before, point] = [points[index - 1], points[index]];
      if (before && point && !(this.alike(before, point) && sameBuild(shown(before).observation, observation))) group++;
      return { ...observation, standing: judgement.standing, group };
    });
  }
}

export function observationsOf({ samples }: Point): Observation[] {
  return samples.map(({ observation }) => observation);
}

export function pairs<T>(items: T[]): [T, T][] {
  return items.slice(1).map((item, index) => [items[index] as T, item]);
}

/** Where any exception would fit the report, only the one seen on the reported release is the bug. */
function withOneFailure(runs: Judged[], { versions }: Case, { compare }: Numbering): Judged[] {
  const failing = runs.filter(({ judgement }) => judgement.standing === "bad");
  const reported = failing.findLast(({ version }) => versions.failing.some((named) => compare(named, version) === 0));
  const type = (failing.findLast(({ judgement }) => judgement.sure) ?? reported ?? failing.at(-1))?.observation
    .exception?.type;
  return runs.map((run) =>
    failing.includes(run) && !run.judgement.sure && run.observation.exception?.type !== type
      ? { ...run, judgement: unknown("fails in another way") }
      : run,
  );
}

function sameBuild(a: Observation, b: Observation): boolean {
  const ids = ({ diagnostics, outcome, detail }: Observation): string =>
    outcome === "cannot-run" ? `${detail}`.replace(/`[^`]*`/, "") : (diagnostics[0]?.id ?? "");
  return ids(a) === ids(b);
}
