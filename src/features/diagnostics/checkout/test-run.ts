// Runs an ordinary test project under watch.
import * as z from "zod";
import type { BuildOutput } from "../../../engine/build/msbuild/outputs.js";
import { BUILD_LIMITS, ROOT, SDK_MOUNT } from "../../../engine/build/msbuild/workspace.js";
import { runtimeEnvironment } from "../../../engine/run/launcher.js";
import type { Execution } from "../../../engine/run/outcome.js";
import { RESULTS, testCommand } from "../../../engine/run/test-command.js";
import { dotnetMounts } from "../../../platform/host/sdk.js";
import type { Runtime } from "../../../platform/runtimes/catalogue.js";
import type { SandboxResult } from "../../../platform/sandbox/run.js";
import { type Limits, MIB } from "../../../platform/sandbox/spec.js";
import { counted } from "../../../platform/support/amounts.js";
import { clip, firstLine } from "../../../platform/support/text.js";
import type { DiagnosticContext, Watch } from "../subject.js";

export const TEST_LIMITS: Limits = { ...BUILD_LIMITS, timeMs: 120_000 };
const MAX_TRX_BYTES = 32 * MIB;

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
  { toolchain, signal }: DiagnosticContext,
): Promise<Execution> {
  const own = { ...env, DOTNET_EnableDiagnostics: "1", DOTNET_STARTUP_HOOKS: hook };
  const command = testCommand(output, toolchain.sdk, runtimeEnvironment(runtime, own, TEST_LIMITS), filter);
  if (!command) return { outcome: "cannot-run", output: "", durationMs: 0, detail: "it has no test adapter or runner" };
  const spec = {
    command: ["env", "-C", `${ROOT}/${output.folder}`, ...command],
    mounts: [{ source: toolchain.sdk.root, target: SDK_MOUNT }, ...dotnetMounts(toolchain.sdk, runtime.sharedFolder)],
    work: new Map([...output.files].map(([name, file]) => [`repo/${output.folder}/${name}`, file])),
    collect: { paths: [RESULTS], maxBytes: MAX_TRX_BYTES },
    env: {
      DOTNET_ROOT: "/dotnet",
      DOTNET_ROLL_FORWARD: "Major",
      DOTNET_EnableDiagnostics: "0",
      DOTNET_EnableWriteXorExecute: "0",
      TESTINGPLATFORM_TELEMETRY_OPTOUT: "1",
      // VSTest would kill the test's process while its last dump is being written.
      VSTEST_TESTHOST_SHUTDOWN_TIMEOUT: "60000",
    },
    limits: TEST_LIMITS,
  };
  const result = await runner(spec, signal);
  const execution = testExecution(result, /^The active test run was aborted/m.test(result.stderr));
  if (execution.outcome !== "ok") return execution;
  const trx = result.collected?.get(RESULTS)?.content;
  if (!trx) return { ...execution, outcome: "cannot-run", detail: firstLine(execution.output) || "it gave no results" };
  if (trx.length > MAX_TRX_BYTES) return execution;
  const tests = await toolchain.compiler.ask(
    { op: "test-results", trx: `${trx}` },
    z.array(z.object({ outcome: z.string() })),
  );
  if (tests.length === 0) {
    const aborted = /^Testhost process .*exited with error: (.*)/m.exec(result.stderr);
    const detail = aborted ? `the test host ended before any test ran: ${aborted[1]}` : "no test matches";
    return { ...execution, outcome: "cannot-run", detail };
  }
  const count = (wanted: string): number => tests.filter(({ outcome }) => outcome === wanted).length;
  return { ...execution, detail: `${counted(count("Passed"), "test")} passed and ${count("Failed") || "none"} failed` };
}
