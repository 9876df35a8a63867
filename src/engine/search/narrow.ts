// Narrows each change down to the patch, installing the patches between its ends as they are needed.

import { SetupError } from "../../platform/support/errors.js";
import type { Progress } from "../../platform/support/progress.js";
import { compareVersions, majorOf, patchesOf } from "../../platform/support/versions.js";
import { type Point, type Series, shown } from "./series.js";

const MAX_RUNS = 14;

export async function narrow(series: Series, progress: Progress): Promise<void> {
  if (stepsOf(series).length === 0) return;
  const { catalogue } = series.engine.toolchain;
  const obtainable = await catalogue.obtainable();
  const unusable = new Set<string>();
  for (let runs = 0; runs < MAX_RUNS; runs++) {
    const untried = obtainable.filter((version) => !series.column(version) && !unusable.has(version));
    const [version] = stepsOf(series).flatMap(([from, to]) => between(from, to, untried, obtainable) ?? []);
    if (!version) return;
    progress(`Narrowing the change: ${version}`);
    try {
      const column = await series.add(await catalogue.ensure(version, progress));
      if (series.changes().flat().includes(column)) await series.fill(column, 2);
    } catch (error) {
      if (!(error instanceof SetupError && error.code === "feed")) throw error;
      unusable.add(version);
    }
  }
}

/** The steps between good and bad, or with none of those, every change. */
function stepsOf(series: Series): [Point, Point][] {
  const judged = series.columns.filter((column) => shown(column).finding.standing !== "unknown");
  const steps = judged.flatMap((column, index): [Point, Point][] => {
    const before = judged[index - 1];
    return before && shown(before).finding.standing !== shown(column).finding.standing ? [[before, column]] : [];
  });
  return (steps.length > 0 ? steps : series.changes()).filter(([, to]) => !to.conditional);
}

function between(from: Point, to: Point, untried: string[], all: string[]): string | undefined {
  const major = majorOf(to.runtime.version);
  const patches = patchesOf(major, all).filter(
    (version) =>
      untried.includes(version) &&
      compareVersions(version, from.runtime.version) > 0 &&
      compareVersions(version, to.runtime.version) < 0,
  );
  // Most changes come with a release's first patch.
  return majorOf(from.runtime.version) < major ? patches[0] : patches[Math.floor(patches.length / 2)];
}
