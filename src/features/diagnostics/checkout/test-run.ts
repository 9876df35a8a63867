import type { BuildOutput } from "../../../engine/build/msbuild/outputs.js";
import { BUILD_LIMITS } from "../../../engine/build/msbuild/workspace.js";
import type { Context } from "../../../engine/context.js";
import type { Execution } from "../../../engine/observation.js";
import { RESULTS } from "../../../engine/run/test-command.js";
import { runTests } from "../../../engine/run/test-project.js";
import type { Runtime } from "../../../platform/runtimes/runtime.js";
import type { SandboxResult } from "../../../platform/sandbox/run.js";
import type { Limits } from "../../../platform/sandbox/spec.js";
import { counted } from "../../../platform/support/amounts.js";
import { clip, firstLine } from "../../../platform/support/text.js";
import type { Watch } from "../subject.js";

export const TEST_LIMITS: Limits = { ...BUILD_LIMITS, timeMs: 120_000 };

export function testExecution(
  { breach, stdout, stderr, exitCode, durationMs }: SandboxResult,
  crashed: boolean,
): Execution {
  const base = { output: stdout + stderr, exitCode, durationMs };
  if (breach) return { ...base, outcome: breach };
  if (crashed || (exitCode ?? 0) > 128)
    return { ...base, outcome: "crash", detail: clip(stderr.trim() || stdout, 8000) };
  return {
    ...base,
    outcome: "ok",
    detail: exitCode === 0 ? "the tests passed" : `the tests failed with exit code ${exitCode}`,
  };
}

export async function runTestProject(
  output: BuildOutput,
  filter: string | undefined,
  runtime: Runtime,
  { env, hook, runner }: Watch,
  context: Context,
): Promise<Execution> {
  const options = { filter, runtime, runner, env: { ...env, DOTNET_STARTUP_HOOKS: hook }, limits: TEST_LIMITS };
  const { process: result, results: tests } = await runTests(output, options, context);
  if (!result) return { outcome: "cannot-run", output: "", durationMs: 0, detail: "it has no test adapter or runner" };
  const execution = testExecution(result, /^The active test run was aborted/m.test(result.stderr));
  if (execution.outcome !== "ok") return execution;
  if (!result.collected?.has(RESULTS))
    return { ...execution, outcome: "cannot-run", detail: firstLine(execution.output) || "it gave no results" };
  if (tests.length === 0) {
    const aborted = /^Testhost process .*exited with error: (.*)/m.exec(result.stderr);
    const detail = aborted ? `the test host ended before any test ran: ${aborted[1]}` : "no test matches";
    return { ...execution, outcome: "cannot-run", detail };
  }
  const count = (wanted: string): number => tests.filter(({ outcome }) => outcome === wanted).length;
  return { ...execution, detail: `${counted(count("passed"), "test")} passed and ${count("failed") || "none"} failed` };
}
