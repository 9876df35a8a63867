// Turns a report into a test in the repository's own test project, and shows that it fails there for the reported reason.
import type { ProjectFile } from "../../engine/build/msbuild/projects.js";
import { ownersOf } from "../../engine/build/msbuild/projects.js";
import type { Context } from "../../engine/context.js";
import { shortName } from "../../engine/judge/seen.js";
import type { Observation, Standing } from "../../engine/observation.js";
import { isUnbuildable, withEngine } from "../../engine/run/engine.js";
import { buildTests, runNamedTests } from "../../engine/run/named-tests.js";
import { isFlaky } from "../../engine/search/repeat.js";
import type { Point, Series } from "../../engine/search/series.js";
import { shown } from "../../engine/search/series.js";
import type { PackageSource } from "../../engine/targets/package-versions.js";
import { headLabel } from "../../engine/targets/package-versions.js";
import { prepareReport } from "../../engine/workloads/prepare.js";
import { asNamedTest, readTestFile } from "../../engine/workloads/read/test-file.js";
import { authorAt } from "../../platform/git/project.js";
import { InputError } from "../../platform/support/errors.js";
import { quote } from "../../platform/support/text.js";
import type { Report } from "../../report/report.js";
import { corrected } from "../../report/report.js";
import { minimize, provenTest, surveyThoroughly } from "../repro/index.js";
import { frameworkOf, placeFor, testProjectsOf } from "./conventions.js";
import type { TestEvidence } from "./evidence.js";
import type { RegressionTestOptions } from "./options.js";

const MAX_PROJECTS = 2;

export function writeRegressionTest(
  given: Report,
  options: RegressionTestOptions,
  context: Context,
): Promise<TestEvidence> {
  if (!context.project) throw new InputError("usage", "`test` needs a git repository.", "Name it with `--repo`.");
  const report = { ...given, corrections: corrected(given.corrections, options) };
  const none = (reason: string): TestEvidence => ({
    reason,
    path: null,
    source: null,
    failsOn: [],
    passesOn: [],
    title: report.title,
  });
  return withEngine({ ...context, deferBuilds: false }, async (engine) => {
    const found = await prepareReport(report, { package: options.package }, engine);
    if ("none" in found) return none(found.none);
    const source = found.subject?.source;
    const library = source?.packages[0]?.project;
    if (!source || !library) return none("The code does not use this repository's library.");
    const { main: series, conclusion } = (await surveyThoroughly({ ...found, options: { reuse: true }, engine }))
      .surveyed;
    if (conclusion.verdict !== "reproduced" || !conclusion.failing)
      return none(`The bug was not reproduced. ${conclusion.reason}`);
    if (series.workload.builder || series.workload.driver === "web" || series.workload.files || series.workload.helpers)
      return none("Only a repro that is one C# snippet, and that ends by itself, can be turned into a test.");
    const having = (standing: Standing): Point[] =>
      series
        .judged()
        .flatMap(({ version, judgement }) => (judgement.standing === standing ? (series.at(version) ?? []) : []));
    const onBranch = series.at(headLabel(source));
    const failing = having("bad").find((point) => point === onBranch) ?? conclusion.failing;
    const good = having("good").filter(
      (point) =>
        point === onBranch ||
        [conclusion.regression?.lastGood, conclusion.fixedIn].includes(point.target.label) ||
        (failing === onBranch && point === having("good").at(-1)),
    );
    if (!onBranch || ![failing, ...good].includes(onBranch))
      return none(
        `On ${quote(source.head.ref)} it ${onBranch ? shown(onBranch).judgement.why : `could not be run. ${source.builds.failures.get(headLabel(source)) ?? ""}`.trim().replace(/\.$/, "")}.`,
      );
    if (series.points.some(isFlaky)) return none("It does not fail on every run, so a test of it would be flaky.");
    const program = await minimize(series, [failing, ...good]);
    const plan = { report, series, program, failing, good, source };
    let problem = `No test project refers to ${quote(library.name)}.`;
    for (const project of testProjectsOf(library, source.branch.projects).slice(0, MAX_PROJECTS)) {
      const written = await writeInto(project, plan, context);
      if (typeof written !== "string") return written;
      if (problem.startsWith("No test project")) problem = written;
    }
    return none(problem);
  }).catch((error: unknown) => {
    if (isUnbuildable(error)) return none(error.message);
    throw error;
  });
}

interface Plan {
  report: Report;
  series: Series;
  program: string;
  failing: Point;
  good: Point[];
  source: PackageSource;
}

/** Returns why not, where the test could not be shown to work there. */
async function writeInto(project: ProjectFile, plan: Plan, context: Context): Promise<TestEvidence | string> {
  const { report, series, program, failing, good, source } = plan;
  const { repository, projects } = source.branch;
  const { commit: base, ref } = source.head;
  context.progress(`Building ${project.name}`);
  const before = await buildTests({ repository, commit: base, project }, context);
  if (!before.output) return `${quote(project.name)} does not build. ${before.failure}`;
  const framework = frameworkOf(before.output);
  if (!framework) return `${quote(project.name)} uses none of xUnit, NUnit and MSTest.`;
  const files = (await repository.files(base)).filter(
    (file) => file.endsWith(".cs") && ownersOf(file, projects).includes(project),
  );
  const { path, ...style } = await placeFor(report, project, files, (file) => repository.readFile(base, file));
  const comment = report.number === undefined ? undefined : `Regression test for #${report.number}.`;
  const test = await provenTest(series, program, failing, good, { ...style, framework, comment });
  if (!test) return "The repro could not be turned into a test that fails where the bug is and passes where it is not.";

  context.progress(`Running the test in ${project.name}`);
  const commit = await repository.commit({
    parent: base,
    files: { [path]: test.source },
    message: "Add a test",
    author: await authorAt(repository, base),
  });
  const built = await buildTests({ repository, commit, project, from: before.workspace }, context);
  if (!built.output) return `The test does not build in ${quote(project.name)}. ${built.failure}`;
  const tests = (await readTestFile(test.source, context.toolchain.compiler)).members
    .filter(({ isTest }) => isTest)
    .map(asNamedTest);
  const { results, failure } = await runNamedTests({ repository, commit }, built.output, tests, context);
  if (results.size === 0) return `The test did not run in ${quote(project.name)}. ${failure ?? ""}`.trim();
  const failed = [...results.values()].find(({ outcome }) => outcome === "failed");
  const shouldFail = failing.target.unreleased === true;
  if (shouldFail && !failed)
    return `The test passes in ${quote(project.name)}, though the repro fails on ${quote(ref)}.`;
  if (failed && !(shouldFail && failsAlike(failed.message ?? "", shown(failing).observation)))
    return `In ${quote(project.name)} the test fails for another reason: ${quote(failed.message ?? "", 300)}`;
  const [failsOn = [], passesOn = []] = [test.failsOn, test.passesOn].map((labels) =>
    labels.map((label) => (label === headLabel(source) ? ref : label)),
  );
  const reason = `It builds in ${quote(project.name)}, and ${shouldFail ? `fails on ${quote(ref)} for the reported reason` : `passes on ${quote(ref)}, where the bug is fixed`}.`;
  return {
    reason,
    path,
    source: test.source,
    failsOn,
    passesOn,
    failure: failed?.message,
    commit: base,
    title: report.title,
  };
}

/** With the repro's own exception or crash, or else at the test's assertion. */
function failsAlike(message: string, { outcome, exception }: Observation): boolean {
  if (outcome === "crash" || outcome === "timeout") return /crash|stack overflow|timeout|assert/i.test(message);
  const isAssertion = /^(Assert\.|StringAssert\.|Expected\b|Assertion failed|Assert\.That)/m.test(
    message.replace(/^ +/gm, ""),
  );
  return isAssertion || (exception !== undefined && message.includes(shortName(exception.type)));
}
