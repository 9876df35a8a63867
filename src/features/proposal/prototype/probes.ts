// In place of tests: calls each member with nulls and boundary values, and reports what happens.

import { errorsOf } from "../../../engine/build/compilation.js";
import { guestSource } from "../../../engine/build/helpers.js";
import type { Workload } from "../../../engine/model.js";
import { quote, unique } from "../../../platform/support/text.js";
import type { LibraryImage } from "../api/library.js";
import { type Finding, note, warning } from "../finding.js";
import { type Probed, writeProbes } from "../host.js";
import { some } from "../wording.js";
import { howItEnded, type PrototypeRunner, type Tried } from "./runner.js";

const MAX_PROBES = 150;
const MAX_RUNS = 4;
// Results that show a missing argument check, which would have thrown an ArgumentException instead.
const CARELESS =
  /^(throws (NullReference|IndexOutOfRange|InvalidCast|DivideByZero|AccessViolation)Exception|does not return|ends the process)/;

interface ProbeCall {
  member: string;
  shown: string;
  statement: string;
}

export async function probe(
  library: LibraryImage,
  only: Set<string> | undefined,
  runner: PrototypeRunner,
): Promise<Omit<Tried, "usage">> {
  const members = (await writeProbes(runner.engine.toolchain.compiler, library)).filter(
    ({ id }) => only?.has(id) ?? true,
  );
  const usings = unique([
    "System",
    "System.Collections.Generic",
    "System.Linq",
    ...members.map((member) => member.namespace),
  ]).filter(Boolean);
  const programOf = (probes: ProbeCall[]): Workload => {
    const lines = [usings.map((space) => `using ${space};`).join(" "), ...probes.map(({ statement }) => statement)];
    return { ...runner.base, nullable: false, source: `${lines.join("\n")}\n_ = args;\n${guestSource("Prober.cs")}` };
  };
  let waiting = inTurns(members).slice(0, MAX_PROBES);
  const broken = errorsOf(await runner.engine.build(programOf(waiting), runner.target)).map(({ line }) => line - 2);
  waiting = waiting.filter((_, index) => !broken.includes(index));

  const results: (ProbeCall & { result: string })[] = [];
  for (let runs = 0; waiting.length > 0 && runs < MAX_RUNS; runs++) {
    const run = await runner.run(programOf(waiting));
    if (run.outcome === "build-error" || run.outcome === "cannot-run")
      return {
        tests: null,
        findings: [warning("tests", `There are no tests, and calling the members ${howItEnded(run)}.`)],
      };
    const said = run.output
      .split("\u001e")
      .slice(1)
      .map((record) => record.split("\n")[0] ?? "");
    // The current call crashed or hung the process. The remaining calls get a new process.
    if (said.length < waiting.length && run.outcome !== "ok")
      said.push(run.outcome === "timeout" ? "does not return" : `ends the process (${run.outcome})`);
    results.push(...waiting.slice(0, said.length).map((one, index) => ({ ...one, result: said[index] ?? "" })));
    waiting = waiting.slice(said.length);
  }
  const careless = results.filter(({ result }) => CARELESS.test(result));
  const uncalled = members
    .map(({ member }) => member)
    .filter((member) => !results.some((one) => one.member === member));
  const findings: Finding[] = [
    warning("tests", "The prototype has no tests."),
    ...[...new Map(careless.toReversed().map((one) => [one.member, one])).values()]
      .slice(0, 5)
      .map(({ shown, result }) => warning("tests", `${quote(shown, 200)} ${result}.`)),
    ...(uncalled.length > 0 ? [note("tests", `No test call could be generated for ${some(uncalled)}.`)] : []),
  ];
  const ordered = members.flatMap(({ member }) => results.filter((one) => one.member === member));
  const counts = { passed: results.length - careless.length, failed: careless.length };
  return {
    tests: { source: "probes", ...counts, results: ordered.map(({ shown, result }) => ({ name: shown, result })) },
    findings,
  };
}

/** Every member's first call, then every second one, so that the limit leaves no member out. */
function inTurns(members: Probed[]): ProbeCall[] {
  const wrap = { none: "Do(() => { CALL; })", value: "Get(() => CALL)", "ref-struct": "Get(() => (CALL).ToString())" };
  return members
    .flatMap(({ member, result, calls }) =>
      calls.map(({ code, shown }, turn) => ({
        turn,
        member,
        shown,
        statement: `Reprobot.Prober.${wrap[result].replace("CALL", () => code)};`,
      })),
    )
    .sort((a, b) => a.turn - b.turn);
}
