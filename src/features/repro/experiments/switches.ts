// Tells a JIT bug from a library bug: which switch makes the failure go away?

import { isAssertion } from "../../../engine/judge/exceptions.js";
import type { Workload } from "../../../engine/model.js";
import { type Point, type Series, shown } from "../../../engine/search/series.js";
import type { Observation, ReproEvidence } from "../evidence.js";

const VARIABLES = [
  "TieredCompilation=0",
  "TieredPGO=0",
  "ReadyToRun=0",
  "JITMinOpts=1",
  "TC_OnStackReplacement=0",
  "EnableHWIntrinsic=0",
  ...(process.arch === "x64" ? ["EnableAVX2=0"] : []),
];
// What wrong machine code ends in. Any other exception was thrown on purpose by a library.
const MISCOMPILED =
  /\.(NullReference|AccessViolation|InvalidProgram|IndexOutOfRange|DivideByZero|Overflow|Arithmetic|InvalidCast)Exception$/;

function mayBeMiscompiled(attempt: Observation): boolean {
  if (attempt.outcome === "exception") return isAssertion(attempt) || MISCOMPILED.test(attempt.exception?.type ?? "");
  return attempt.outcome === "ok" || attempt.outcome === "crash";
}

export async function trySwitches(series: Series, column: Point): Promise<ReproEvidence["switches"]> {
  const { program, engine } = series;
  const { attempt } = shown(column);
  if (program.entry === "none" || attempt.durationMs > 3000 || !mayBeMiscompiled(attempt)) return [];
  const variants: [string, Workload][] = [
    [program.optimize ? "a Debug build" : "a Release build", { ...program, optimize: !program.optimize }],
    ...VARIABLES.flatMap((setting): [string, Workload][] => {
      const [name = "", value = ""] = `DOTNET_${setting}`.split("=");
      return program.env[name] === value
        ? []
        : [[`${name}=${value}`, { ...program, env: { ...program.env, [name]: value } }]];
    }),
  ];
  async function cures(variant: Workload): Promise<boolean> {
    return series.judge(await engine.run(variant, column.runtime)).finding.standing === "good";
  }
  // Twice, so that luck is not taken for a cure.
  return Promise.all(
    variants.map(async ([name, variant]) => ({ name, cures: (await cures(variant)) && (await cures(variant)) })),
  );
}
