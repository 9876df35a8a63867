// Runs the tests of the changed libraries. A failure counts against the branch unless the base has it too.
import type { BuildOutput } from "../../../engine/build/msbuild/outputs.js";
import type { Context } from "../../../engine/context.js";
import {
  releaseFor,
  runTests,
  sourcesForTests,
  type TestResult,
  type TestRun,
} from "../../../engine/run/test-project.js";
import type { Repository } from "../../../platform/git/repository.js";
import { quote } from "../../../platform/support/text.js";
import { error, type Finding, note, warning } from "../finding.js";
import { capped, some } from "../wording.js";
import { nameOf } from "./build-findings.js";
import { type BranchBuilds, outputsOf } from "./builds.js";
import type { BranchTests } from "./types.js";

interface Commits {
  repository: Repository;
  head: string;
  base: string;
}

const MAX_FAILURES = 20;

export async function testBranch(
  { repository, head, base }: Commits,
  builds: BranchBuilds,
  projects: string[],
  context: Context,
): Promise<{ tests: BranchTests[]; findings: Finding[] }> {
  const tests: BranchTests[] = [];
  const findings: Finding[] = [];
  const failing = new Map<string, Finding>();
  for (const output of projects
    .flatMap((project) => outputsOf(builds.head, project))
    .filter(({ assembly }) => assembly)) {
    const { project, framework } = output;
    const label = `${quote(nameOf(project))} for ${quote(framework)}`;
    if (!releaseFor(framework)) {
      findings.push(note("tests", `${label} was built, and cannot run on Linux.`));
      continue;
    }
    context.progress(`Running ${label}`);
    const run = await runWithSources(repository, head, output, context);
    if (!run.process) {
      // This is only a note, because a project of test helpers has no test runner either.
      findings.push(note("tests", `${label} was not run. ${run.failure}`));
      continue;
    }
    const failures = withOutcome(run, "failed");
    const [passed, skipped] = [withOutcome(run, "passed").length, withOutcome(run, "skipped").length];
    tests.push({
      project,
      framework,
      runtime: run.runtime ?? "",
      passed,
      failed: failures.length,
      skipped,
      failures: failures.slice(0, MAX_FAILURES),
    });
    if (run.failure) findings.push(error("tests", `${label} gave no complete result. ${run.failure}`));
    if (failures.length === 0) continue;

    context.progress(`Running ${label} on the base`);
    const old = outputsOf(await builds.restOfBase(), project).find(
      (other) => other.framework === framework && other.assembly,
    );
    const known = new Set(
      old && withOutcome(await runWithSources(repository, base, old, context), "failed").map(failureKey),
    );
    const inherited = failures.filter((failure) => known.has(failureKey(failure)));
    if (inherited.length > 0) {
      findings.push(
        warning("tests", `In ${label}, these fail on the base too: ${some(inherited.map(({ name }) => name))}.`),
      );
    }
    for (const { name, message = "no message" } of failures.filter((failure) => !inherited.includes(failure))) {
      if (!failing.has(name))
        failing.set(name, error("tests", `${quote(name, 200)} fails on ${quote(framework)}: ${quote(message, 300)}`));
    }
  }
  const allBuilt = projects.length > 0 && !projects.some((project) => builds.head.failed.includes(project));
  const quiet = failing.size === 0 && !findings.some(({ severity }) => severity === "error");
  if (allBuilt && quiet && !tests.some(({ passed }) => passed > 0)) {
    // Otherwise a suite that fails on both sides would leave the branch looking tested.
    const ran = tests.some(({ failed }) => failed > 0);
    findings.push(ran ? error("tests", "No test passes.") : warning("tests", "No test ran."));
  }
  return { tests, findings: [...capped([...failing.values()], "failing tests"), ...findings] };
}

async function runWithSources(
  repository: Repository,
  commit: string,
  output: BuildOutput,
  context: Context,
): Promise<TestRun> {
  return runTests(output, { sources: await sourcesForTests(repository, commit, output) }, context);
}

function withOutcome({ results }: TestRun, wanted: TestResult["outcome"]): TestResult[] {
  return results.filter(({ outcome }) => outcome === wanted);
}

/** Equal for the same failure on both sides. Numbers are left out, since they are often ports or times. */
function failureKey({ name, message = "" }: TestResult): string {
  return `${name}\n${message.split("\n", 1)[0]?.replace(/\d+/g, "")}`;
}
