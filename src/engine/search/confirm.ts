// Checks that what looks like a change between releases is one.
import { majorOf, releaseName } from "../../platform/support/versions.js";
import { behaveAlike, mayVary } from "../judge/noise.js";
import { type Point, type Series, shown } from "./series.js";

/** Runs both sides of each difference again, which shows what merely varies from run to run. */
export async function confirmChanges(series: Series): Promise<void> {
  const differing = series.neighbours().filter(([from, to]) => !series.alike(from, to));
  const samples = mayVary(series.program) ? 4 : 2;
  const isSlow = (column: Point): boolean => shown(column).attempt.durationMs > 3000;
  await Promise.all([...new Set(differing.flat())].map((column) => series.fill(column, isSlow(column) ? 2 : samples)));
}

/**
 * Runs the older release's build on the newer runtime. If that behaves as before, the runtime is not the cause:
 * the same source was compiled to something else.
 */
export async function explainChanges(series: Series): Promise<string[]> {
  const { program, engine } = series;
  const conditional = /^[ \t]*#\s*(el)?if\b.*\bNET/m.test(program.source);
  const acrossReleases = series
    .changes()
    .filter(([from, to]) => majorOf(from.runtime.version) !== majorOf(to.runtime.version));
  const notes = await Promise.all(
    (program.packages.length > 0 && program.entry !== "tests" ? [] : acrossReleases).map(async ([from, to]) => {
      if (shown(from).attempt.durationMs + shown(to).attempt.durationMs > 3000) return [];
      const oldBuild = await engine.run(program, to.runtime, { builtFor: from.runtime });
      const samples = (column: Point) => column.samples.map(({ attempt }) => attempt);
      if (!behaveAlike(samples(from), [oldBuild], program) || behaveAlike(samples(to), [oldBuild], program)) return [];
      to.conditional = conditional;
      const cause = conditional
        ? "the program's own `#if`"
        : "how the code is compiled (another overload, or generated code)";
      return [
        `The difference in ${releaseName(to.runtime.version)} comes from ${cause}: built for ${releaseName(from.runtime.version)}, it behaves there as before.`,
      ];
    }),
  );
  return notes.flat();
}
