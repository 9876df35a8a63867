// Tells a JIT bug from a library bug: which switch makes the failure go away?
import { isAssertion } from "../../../engine/judge/matchers/assertion.js";
import { settingsOf, type Target, withSettings } from "../../../engine/model.js";
import type { Observation } from "../../../engine/observation.js";
import { type Point, type Series, shown } from "../../../engine/search/series.js";
import type { ReproEvidence } from "../evidence.js";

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

function mayBeMiscompiled(observation: Observation): boolean {
  if (observation.outcome === "exception")
    return isAssertion(observation) || MISCOMPILED.test(observation.exception?.type ?? "");
  return observation.outcome === "ok" || observation.outcome === "crash";
}

export async function trySwitches(series: Series, point: Point): Promise<ReproEvidence["switches"]> {
  const { workload, engine } = series;
  const { observation } = shown(point);
  if (workload.driver === "build" || observation.durationMs > 3000 || !mayBeMiscompiled(observation)) return [];
  const { optimize, env } = settingsOf(workload, point.target);
  const variants: [string, Target["settings"]][] = [
    [optimize ? "a Debug build" : "a Release build", { optimize: !optimize }],
    ...VARIABLES.flatMap((setting): [string, Target["settings"]][] => {
      const [name = "", value = ""] = `DOTNET_${setting}`.split("=");
      return env[name] === value ? [] : [[`${name}=${value}`, { env: { [name]: value } }]];
    }),
  ];
  async function cures(variant: Target["settings"]): Promise<boolean> {
    const target = withSettings(point.target, variant);
    return series.judge(await engine.run(workload, target), target).judgement.standing === "good";
  }
  // Twice, so that luck is not taken for a cure.
  return Promise.all(
    variants.map(async ([name, variant]) => ({ name, cures: (await cures(variant)) && (await cures(variant)) })),
  );
}
