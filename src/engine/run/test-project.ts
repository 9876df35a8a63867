import path from "node:path";
// Runs a built test project in a sandbox of its own, and reads each test's result.
import * as z from "zod";
import { CompilerGaveUp } from "../../platform/compiler/compiler.js";
import type { Repository } from "../../platform/git/repository.js";
import { dotnetMounts } from "../../platform/host/sdk.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import type { RunSandbox } from "../../platform/sandbox/pool.js";
import type { SandboxResult } from "../../platform/sandbox/run.js";
import { type FileTree, type Limits, MIB } from "../../platform/sandbox/spec.js";
import { clip, firstLine, quote } from "../../platform/support/text.js";
import type { BuildOutput } from "../build/msbuild/outputs.js";
import { BUILD_LIMITS, ROOT, SDK_MOUNT } from "../build/msbuild/workspace.js";
import type { Context } from "../context.js";
import { runtimeEnvironment } from "./launcher.js";
import { RESULTS, testCommand } from "./test-command.js";

export const testResultSchema = z.object({
  /** With its class, and a theory's arguments. */
  name: z.string(),
  /** Its class and its method, which a display name may hide. */
  method: z.string().optional(),
  outcome: z.enum(["passed", "failed", "skipped"]),
  durationMs: z.number(),
  message: z.string().optional(),
  stack: z.string().optional(),
});
export type TestResult = z.infer<typeof testResultSchema>;

export interface TestOptions {
  /** A part of a test's full name, or an expression as for `dotnet test --filter`. */
  filter?: string;
  /** In place of `filter`: the tests whose methods have these names, and maybe a few more. */
  methods?: string[];
  /** The default is the newest installed patch of the release that it targets. */
  runtime?: Runtime;
  /** For the process that runs the tests, and not for the runner that starts it. */
  env?: Record<string, string>;
  /** The repository's files, for tests that read them. */
  sources?: FileTree;
  /** In place of the pool's `run`, for a run under watch. */
  runner?: RunSandbox;
  limits?: Partial<Limits>;
}

export interface TestRun {
  runtime?: string;
  results: TestResult[];
  /** Why the results are missing or incomplete, in a sentence. */
  failure?: string;
  /** Absent where nothing could be started. */
  process?: SandboxResult;
}

const WHOLE_TREE_BYTES = 128 * MIB;
const text = z.string();
const trxSchema = z.array(
  z.object({
    name: text,
    class: text,
    method: text,
    outcome: text,
    durationMs: z.number(),
    message: text,
    stack: text,
  }),
);
const OUTCOMES: Record<string, TestResult["outcome"]> = {
  Passed: "passed",
  NotExecuted: "skipped",
  Inconclusive: "skipped",
  NotRunnable: "skipped",
};

/** The release that runs a target framework's tests on Linux, where there is one. */
export function releaseFor(framework: string): string | undefined {
  return /^net(?:coreapp(?=3\.1))?(\d+\.\d)(-linux|-unix)?$/.exec(framework)?.[1];
}

export async function runTests(output: BuildOutput, options: TestOptions, context: Context): Promise<TestRun> {
  const { toolchain, progress, signal } = context;
  const release = releaseFor(output.framework);
  const runtime = options.runtime ?? (release ? await toolchain.catalogue.resolveOne(release, progress) : undefined);
  if (!runtime) return { results: [], failure: `Tests for ${quote(output.framework)} cannot run on Linux.` };
  const limits = { ...BUILD_LIMITS, ...options.limits };
  const env = runtimeEnvironment(runtime, { ...options.env, DOTNET_EnableDiagnostics: "1" }, limits);
  const command = testCommand(output, toolchain.sdk, env, options);
  if (!command) return { results: [], failure: "Its output has no test adapter and no runner that reports results." };

  const built = [...output.files].map(([name, file]) => [`${output.folder}/${name}`, file] as const);
  const spec = {
    command: ["env", "-C", `${ROOT}/${output.folder}`, ...command],
    mounts: [{ source: toolchain.sdk.root, target: SDK_MOUNT }, ...dotnetMounts(toolchain.sdk, runtime.sharedFolder)],
    work: new Map([...(options.sources ?? []), ...built].map(([name, file]) => [`repo/${name}`, file])),
    collect: { paths: [RESULTS], maxBytes: 512 * MIB },
    env: {
      TZ: "UTC",
      DOTNET_ROOT: "/dotnet",
      DOTNET_ROLL_FORWARD: "Major",
      DOTNET_EnableDiagnostics: "0",
      DOTNET_EnableWriteXorExecute: "0",
      TESTINGPLATFORM_TELEMETRY_OPTOUT: "1",
      // VSTest would kill the test's process while its last dump is being written.
      ...(options.runner && { VSTEST_TESTHOST_SHUTDOWN_TIMEOUT: "60000" }),
    },
    limits,
  };
  const process = await (options.runner ? options.runner(spec, signal) : toolchain.pool.run(spec, signal));
  const results = await readResults(process.collected?.get(RESULTS)?.content, context);
  return { runtime: runtime.version, results: results ?? [], failure: whyIncomplete(process, results), process };
}

/** Tests often read files of the repository. Of a large one they get their own folder. */
export async function sourcesForTests(
  repository: Repository,
  commit: string,
  { project }: BuildOutput,
): Promise<FileTree> {
  const all = (await repository.entries(commit)).filter(({ absent }) => !absent);
  const small = all.reduce((sum, { size }) => sum + size, 0) <= WHOLE_TREE_BYTES;
  const folder = `${path.posix.dirname(project)}/`;
  return repository.read(all.filter((entry) => small || entry.path.startsWith(folder)));
}

async function readResults(trx: Buffer | undefined, { toolchain }: Context): Promise<TestResult[] | undefined> {
  if (!trx || trx.length > 128 * MIB) return undefined;
  const found = await toolchain.compiler
    .ask({ op: "test-results", trx: trx.toString() }, trxSchema)
    .catch((error: unknown) => {
      if (!(error instanceof CompilerGaveUp)) throw error;
    });
  return found
    ?.map((result) => ({
      name: clip(result.name.startsWith(result.class) ? result.name : `${result.class}.${result.name}`, 500),
      method: clip(
        `${result.class.replace(/[(,].*/, "")}.${result.method
          .replace(/[(<].*/, "")
          .split(".")
          .at(-1)}`,
        500,
      ),
      outcome: OUTCOMES[result.outcome] ?? "failed",
      durationMs: result.durationMs,
      message: clip(result.message.trim(), 2000) || undefined,
      stack: clip(result.stack.replaceAll(`${ROOT}/`, ""), 4000) || undefined,
    }))
    .sort((a, b) => a.name.localeCompare(b.name, "en"));
}

function whyIncomplete(
  { breach, exitCode, stdout, stderr }: SandboxResult,
  results?: TestResult[],
): string | undefined {
  if (breach) return `The sandbox stopped the tests (${breach}).`;
  const crash = /^The active test run was aborted\. Reason: (.*)/m.exec(stderr)?.[1];
  // The testing platform ends with 8 where no test matched.
  const explained = exitCode === 0 || exitCode === 8 || results?.some(({ outcome }) => outcome === "failed");
  if (results && explained && !crash) return undefined;
  return `The test run did not finish: ${quote(crash ?? (firstLine(stderr || stdout) || `exit code ${exitCode}`), 300)}`;
}
