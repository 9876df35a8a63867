// One case's runs along an axis. A point may be run more than once.

import { compareVersions } from "../../platform/support/versions.js";
import type { Case, Judged } from "../judge/case.js";
import { judgeRun } from "../judge/judge.js";
import { behaveAlike } from "../judge/noise.js";
import type { Numbering } from "../judge/numbering.js";
import { judgeTogether } from "../judge/together.js";
import { type Axis, available, type Target, type Workload, withSettings } from "../model.js";
import { executed, type Observation, type Standing } from "../observation.js";
import type { Engine } from "../run/engine.js";

export interface Point {
  target: Target;
  samples: Judged[];
  /** It differs from the release before only because the program says so with `#if`. */
  conditional?: boolean;
}

export type JudgedRun = Observation & { standing: Standing; group: number };

/** One bad run outweighs any number of good ones, but one that ends outweighs a time-out that may be mere slowness. */
export function shown({ samples }: Point): Judged {
  const ended = samples.filter(
    ({ observation }) => observation.outcome !== "timeout" || observation.stall === "blocked",
  );
  const counted = ended.length > 0 ? ended : samples;
  const sample = counted.find(({ judgement }) => judgement.standing === "bad") ?? counted[0];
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
    // A solitary run is long, so one stands for the other points. Those at an edge get their own.
    const spins =
      observation.stall === "busy" &&
      this.all.some((point) => observationsOf(point).some(({ stall }) => stall === "spinning"));
    return {
      version: label,
      observation,
      judgement: judgeRun(spins ? { ...observation, stall: "spinning" } : observation, this.report),
    };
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
    return judgeTogether(this.points.map(shown), this.report, this.numbering);
  }

  /** Adds runs that were made already. */
  record(target: Target, observations: Observation[]): void {
    this.all.push({ target, samples: observations.map((observation) => this.judge(observation, target)) });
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

function sameBuild(a: Observation, b: Observation): boolean {
  const ids = ({ diagnostics, outcome, detail }: Observation): string =>
    outcome === "cannot-run" ? `${detail}`.replace(/`[^`]*`/, "") : (diagnostics[0]?.id ?? "");
  return ids(a) === ids(b);
}
