// Turns a minimized program into a test, and offers it only after seeing it fail and pass where it should.
import { shortName } from "../../../engine/judge/seen.js";
import type { Workload } from "../../../engine/model.js";
import type { Observation } from "../../../engine/observation.js";
import type { Point, Series } from "../../../engine/search/series.js";
import { shown } from "../../../engine/search/series.js";
import type { KnownPackage } from "../../../engine/workloads/known-packages.js";
import { MSTEST, NUNIT, XUNIT } from "../../../engine/workloads/known-packages.js";
import { capitalized } from "../../../platform/support/text.js";
import { concreteOf } from "../../../report/claims/expectation.js";
import type { TestFramework, TestStyle, Wanted } from "./test-source.js";
import { writeTest } from "./test-source.js";

const PACKAGES: Record<TestFramework, KnownPackage> = { xunit: XUNIT, nunit: NUNIT, mstest: MSTEST };
export const PLAIN_STYLE: TestStyle = { framework: "xunit", className: "RegressionTests", methodName: "Regression" };

export interface ProvenTest {
  source: string;
  /** The labels of the points that it was run on. */
  failsOn: string[];
  passesOn: string[];
}

/** `failing` is the point whose failure the test is to catch. */
export async function provenTest(
  series: Series,
  program: string,
  failing: Point,
  good: Point[],
  style: TestStyle,
): Promise<ProvenTest | undefined> {
  const { workload, engine } = series;
  const { packages } = PACKAGES[style.framework];
  if (workload.driver === "build") return undefined;
  const failure = shown(failing).observation;
  const isTest = workload.driver === "tests";
  if (isTest && !workload.packages.some(({ id }) => id.toLowerCase().startsWith(style.framework))) return undefined;
  const wanted = isTest
    ? {}
    : wantedOf(failure, good[0] && (await engine.run({ ...workload, source: program }, good[0].target)), series);
  const source = isTest ? program : wanted && (await writeTest(program, wanted, style, engine.toolchain.compiler));
  if (!source) return undefined;
  const asTest: Workload = {
    ...workload,
    source,
    driver: "tests",
    packages: [...workload.packages, ...(isTest ? [] : packages)],
  };
  const [onBad, ...onGood] = await Promise.all([failing, ...good].map(({ target }) => engine.run(asTest, target)));
  const fails = onBad?.outcome === (failure.outcome === "ok" ? "exception" : failure.outcome);
  if (!fails || onGood.some(({ outcome }) => outcome !== "ok")) return undefined;
  return { source, failsOn: [failing.target.label], passesOn: good.map(({ target }) => target.label) };
}

/** What a good run does, or with none, what the report expects. */
function wantedOf(failure: Observation, good: Observation | undefined, { report }: Series): Wanted | undefined {
  const { type, message } = good?.exception ?? {};
  if (type) return { exception: { type, message: type === failure.exception?.type ? message : undefined } };
  if (good) return failure.outcome === "ok" ? { output: { text: good.output.trim(), whole: true } } : {};
  const expected = concreteOf(report.claim, "expected").map(({ check }) => check);
  const [thrown] = expected.flatMap((check) => (check.kind === "throws" ? check.chain : []));
  if (thrown && thrown.type !== shortName(failure.exception?.type ?? "")) return { exception: { type: thrown.type } };
  const [stated] = expected.flatMap((check) =>
    "text" in check ? check.text.trim().replace(/^(true|false)$/, capitalized) : [],
  );
  if (failure.outcome !== "ok") return {};
  // Where the report's actual result is the whole output, so is its expected one.
  const whole = concreteOf(report.claim, "actual").some(
    ({ check }) => "text" in check && check.text.trim().toLowerCase() === failure.output.trim().toLowerCase(),
  );
  return stated === undefined ? undefined : { output: { text: stated, whole } };
}
