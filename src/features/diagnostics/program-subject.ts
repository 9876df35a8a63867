// A report's C# as the subject of a diagnostic.

import { ASSEMBLY_NAME } from "../../engine/build/compilation.js";
import { APP_FOLDER, unlessUnavailable } from "../../engine/build/packages.js";
import { onRuntime, type Target, type Workload, withSettings } from "../../engine/model.js";
import type { Engine } from "../../engine/run/engine.js";
import { onHead } from "../../engine/targets/package-versions.js";
import { allRuntimes } from "../../engine/targets/releases.js";
import type { PrepareOptions } from "../../engine/workloads/prepare.js";
import { prepareReport } from "../../engine/workloads/prepare.js";
import { quote } from "../../platform/support/text.js";
import { compareVersions, majorOf } from "../../platform/support/versions.js";
import type { Report } from "../../report/report.js";
import { NothingToRun, type Runnable, type Subject } from "./subject.js";

const EMPTY_MAIN = "\nnamespace Reprobot.Probe { static class Entry { static void Main() { } } }\n";

export function runnableProgram(
  workload: Workload,
  { settings, library }: Pick<Target, "settings" | "library">,
  engine: Engine,
): Runnable {
  return {
    assemblies: async () => [`${APP_FOLDER}/${ASSEMBLY_NAME}.dll`],
    run: (runtime, { env, hook, runner }) =>
      engine.run(workload, withSettings(onRuntime(runtime, library), settings), {
        watch: { env, hooks: [hook], runner },
      }),
    timeMs: engine.toolchain.limits.timeMs,
  };
}

/** With `declarations`, code that only declares things is accepted. */
export async function programSubject(
  report: Report,
  { runtimes, declarations, package: ids, ref }: PrepareOptions & { declarations?: boolean },
  engine: Engine,
): Promise<Subject> {
  const found = await prepareReport(report, { runtimes, package: ids, ref, silent: true }, engine);
  if ("none" in found) throw new NothingToRun(found.none);
  const { choice, lineup, reading, subject } = found;
  const target = subject?.source && ref !== undefined ? await onHead(subject, lineup.focus) : choice.target;
  if ("failure" in target) throw new NothingToRun(`${quote(ref ?? "")} does not build. ${target.failure}`);
  const { library } = target;
  const ranWith = subject
    ? [`It ran with ${quote(subject.id)} ${target.unreleased ? `built from ${quote(target.label)}` : target.label}.`]
    : [];
  const { workload, repairs, errors } = choice.report.draft;
  const facts = { program: workload.source, repairs, tests: null, notes: [...choice.notes, ...ranWith] };
  const [error] = errors;
  if (error) {
    const cause = `${error.id} on line ${error.line}, ${quote(error.message, 200)}`;
    throw new NothingToRun(`The code does not build: ${cause}`, facts);
  }
  const idle = workload.driver === "build";
  if (idle && !declarations) throw new NothingToRun("The code only declares things: nothing calls it.", facts);
  const runnable: Workload = idle ? { ...workload, driver: "console", source: workload.source + EMPTY_MAIN } : workload;
  // The code may need a newer release than the report names.
  const focus =
    runtimes || (await unlessUnavailable(engine.build(runnable, onRuntime(lineup.focus, library))))?.assembly
      ? lineup.focus
      : lineup.newest;
  const works = reading.versions.working.toSorted(compareVersions).at(-1) ?? "";
  const working = lineup.versions.findLast((version) => majorOf(version) === majorOf(works));
  return {
    ...runnableProgram(runnable, { settings: choice.report.settings, library }, engine),
    facts,
    runtimes: runtimes ? await allRuntimes(lineup) : [focus],
    working: runtimes || !working ? undefined : await lineup.runtime(working),
  };
}
