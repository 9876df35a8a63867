// Checks that what looks like a change between releases is one.
import { majorOf, releaseName } from "../../platform/support/versions.js";
import { behaveAlike, mayVary } from "../judge/noise.js";
import { confirmHangs } from "./hangs.js";
import { observationsOf, type Point, type Series, shown } from "./series.js";

/** Runs both sides of each difference again, which shows what merely varies from run to run. */
export async function confirmChanges(series: Series): Promise<void> {
  await confirmHangs(series);
  const differing = series.neighbours().filter(([from, to]) => !series.alike(from, to));
  const samples = mayVary(series.workload) ? 4 : 2;
  const isSlow = (point: Point): boolean => shown(point).observation.durationMs > 3000;
  await Promise.all(
    [...new Set(differing.flat())]
      .filter((point) => shown(point).observation.stall !== "spinning")
      .map((point) => series.fill(point, isSlow(point) ? 2 : samples)),
  );
}

/**
 * Runs the older release's build on the newer runtime. If that behaves as before, the runtime is not the cause:
 * the same source was compiled to something else.
 */
export async function explainChanges(series: Series): Promise<string[]> {
  const { workload, engine } = series;
  const conditional = /^[ \t]*#\s*(el)?if\b.*\bNET/m.test(workload.source);
  const acrossReleases = series
    .changes()
    .filter(([from, to]) => majorOf(from.target.runtime.version) !== majorOf(to.target.runtime.version));
  const usesPackages =
    (workload.packages.length > 0 && workload.driver !== "tests") || series.points.some(({ target }) => target.library);
  const notes = await Promise.all(
    (usesPackages ? [] : acrossReleases).map(async ([from, to]) => {
      if (shown(from).observation.durationMs + shown(to).observation.durationMs > 3000) return [];
      const oldBuild = await engine.run(workload, to.target, { builtFor: from.target.runtime });

      if (
        !behaveAlike(observationsOf(from), [oldBuild], workload) ||
        behaveAlike(observationsOf(to), [oldBuild], workload)
      )
        return [];
      to.conditional = conditional;
      const cause = conditional
        ? "the program's own `#if`"
        : "how the code is compiled (another overload, or generated code)";
      return [
        `The difference in ${releaseName(to.target.runtime.version)} comes from ${cause}: built for ${releaseName(from.target.runtime.version)}, it behaves there as before.`,
      ];
    }),
  );
  return notes.flat();
}
