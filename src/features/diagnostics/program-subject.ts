// A report's C# as the subject of a diagnostic.

import type { Workload } from "../../engine/model.js";
import { ASSEMBLY_NAME, type Engine } from "../../engine/run/engine.js";
import { APP_FOLDER } from "../../engine/run/launcher.js";
import { findWorkload } from "../../engine/workloads/find.js";
import { quote } from "../../platform/support/text.js";
import { compareVersions, majorOf } from "../../platform/support/versions.js";
import type { Report } from "../../report/report.js";
import { type DiagnosticContext, NothingToRun, type Runnable, type Subject } from "./subject.js";

const EMPTY_MAIN = "\nnamespace Reprobot.Probe { static class Entry { static void Main() { } } }\n";

export function runnableProgram(program: Workload, engine: Engine): Runnable {
  return {
    assemblies: async () => [`${APP_FOLDER}/${ASSEMBLY_NAME}.dll`],
    run: (runtime, { env, hook, runner }) => engine.run(program, runtime, { watch: { env, hooks: [hook], runner } }),
    timeMs: engine.toolchain.limits.timeMs,
  };
}

/** With `declarations`, code that nothing calls will do. */
export async function programSubject(
  report: Report,
  { runtimes, declarations }: { runtimes?: string[]; declarations?: boolean },
  engine: Engine,
  context: DiagnosticContext,
): Promise<Subject> {
  const found = await findWorkload(report, { runtimes, silent: true }, engine, context);
  if ("none" in found) throw new NothingToRun(found.none);
  const { choice, lineup, reading } = found;
  const { program, repairs, errors } = choice.report.draft;
  const facts = { program: program.source, repairs, tests: null, notes: choice.notes };
  const [error] = errors;
  if (error) {
    const cause = `${error.id} on line ${error.line}, ${quote(error.message, 200)}`;
    throw new NothingToRun(`The code does not build: ${cause}`, facts);
  }
  const idle = program.entry === "none";
  if (idle && !declarations) throw new NothingToRun("The code only declares things: nothing calls it.", facts);
  const runnable: Workload = idle ? { ...program, entry: "main", source: program.source + EMPTY_MAIN } : program;
  // The code may need a newer release than the report names.
  const focus = runtimes || (await engine.build(runnable, lineup.focus)).assembly ? lineup.focus : lineup.newest;
  const works = reading.versions.working.toSorted(compareVersions).at(-1) ?? "";
  return {
    ...runnableProgram(runnable, engine),
    facts,
    runtimes: runtimes ? lineup.runtimes : [focus],
    working: runtimes ? undefined : lineup.runtimes.findLast(({ version }) => majorOf(version) === majorOf(works)),
  };
}
