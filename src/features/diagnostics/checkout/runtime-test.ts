// dotnet/runtime's two kinds of test: how each is built, and run through the script that its build generates.
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import type { Execution } from "../../../engine/observation.js";
import { runtimeEnvironment } from "../../../engine/run/launcher.js";
import { dotnetMounts } from "../../../platform/host/sdk.js";
import { CORE_ROOT, testsFolder } from "../../../platform/runtimes/build-layout.js";
import { mountedFramework } from "../../../platform/runtimes/host-command.js";
import { frameworkFolder, type Runtime } from "../../../platform/runtimes/runtime.js";
import type { FileTree } from "../../../platform/sandbox/spec.js";
import { InputError } from "../../../platform/support/errors.js";
import { quote } from "../../../platform/support/text.js";
import type { TaskContext } from "../../tool.js";
import { NothingToRun, type Runnable, type Watch } from "../subject.js";
import { TEST_LIMITS, testExecution } from "./test-run.js";

export const TEST_HOSTS = "artifacts/bin/testhost";
const CHECKED_TESTS = testsFolder("Checked");
const BUILD_TESTS = "src/tests/build.sh checked /p:LibrariesConfiguration=Release";
// Removes the subfolders of Core_Root, which hold compilers and are too large to copy out of the sandbox.
const PRUNE = `find ${CHECKED_TESTS}/${CORE_ROOT} -mindepth 1 -maxdepth 1 -type d -exec rm -r {} +`;

/** The command to run after the runtime is built, with the test's path in `$PROJECT`, and the folders to keep. */
interface Steps {
  command: string;
  keep: string[];
}

export const LAYOUT_ONLY: Steps = {
  command: `${BUILD_TESTS} generatelayoutonly && ${PRUNE}`,
  keep: [`${CHECKED_TESTS}/${CORE_ROOT}`],
};

export interface RuntimeTest {
  kind: "libraries" | "coreclr";
  project: string;
  /** A CoreCLR test takes its filter when it is built. The build finds it in `$FILTER`. */
  builtFilter?: string;
  build: Steps;
  /** The generated script in a folder that holds `artifacts`. */
  scriptIn(root: string): string | undefined;
}

export function runtimeTest(project: string, filter?: string): RuntimeTest | undefined {
  const name = path.posix.basename(project).replace(/\.\w+proj$/, "");
  if (project.startsWith("src/libraries/")) {
    const output = `artifacts/bin/${name}`;
    const build = 'dotnet build "$PROJECT" -c Release /p:RuntimeConfiguration=Checked';
    // A plain build writes no script.
    const command = `${build} && ${build} --no-restore /t:GenerateRunScript`;
    function scriptIn(root: string): string | undefined {
      const folder = path.join(root, output);
      const files = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
      const scripts = files.filter(
        (file) => /\/RunTests\.sh$/.test(file) && !/windows|browser|osx|android|ios/.test(file),
      );
      return scripts
        .sort()
        .map((file) => path.join(folder, file))
        .at(-1);
    }
    return { kind: "libraries", project, build: { command, keep: [TEST_HOSTS, output] }, scriptIn };
  }
  if (!project.startsWith("src/tests/")) return undefined;
  const output = `${path.posix.dirname(project.slice("src/tests/".length))}/${name}`;
  if (filter && !/^[\w.~=|&!()*+-]+$/.test(filter))
    throw new InputError("bad-filter", `${quote(filter)} is not a filter that a CoreCLR test can be built with.`);
  // By default most tests are merged into larger programs, and a test of priority 1 is skipped even when named.
  const command = `BuildAsStandalone=true ${BUILD_TESTS} -priority1 "-test:\${PROJECT#src/tests/}" \${FILTER:+"-p:TestFilter=$FILTER"} && ${PRUNE}`;
  return {
    kind: "coreclr",
    project,
    builtFilter: filter,
    build: { command, keep: [...LAYOUT_ONLY.keep, `${CHECKED_TESTS}/${output}`] },
    scriptIn: (root) =>
      (["Checked", "Debug"] as const)
        .map((flavor) => path.join(root, testsFolder(flavor), output, `${name}.sh`))
        .find((script) => existsSync(script)),
  };
}

/** The script gets a wrapper as its host, which sets the variables so that only the test's process sees them. */
export function runnableScript(
  { kind }: RuntimeTest,
  script: string,
  filter: string | undefined,
  { toolchain, signal }: TaskContext,
): Runnable {
  const inside = `./${path.basename(script)}`;
  const name = path.basename(kind === "coreclr" ? script : path.resolve(script, "../../.."), ".sh");
  async function run(runtime: Runtime, { env, hook, runner }: Watch): Promise<Execution> {
    if (kind === "coreclr" && !runtime.build?.corerun)
      throw new NothingToRun(`A CoreCLR test needs a Core_Root with its corerun, and ${runtime.version} is not one.`);
    const root = mountedFramework(runtime);
    const variables = { ...runtimeEnvironment(runtime, env, TEST_LIMITS), DOTNET_ROLL_FORWARD: "Major" };
    const set = ["env", ...Object.entries(variables).map(([key, value]) => `${key}=${value}`)];
    const work: FileTree = new Map();
    if (kind === "coreclr") {
      for (const file of readdirSync(frameworkFolder(runtime)))
        work.set(`host/${file}`, { kind: "link", content: Buffer.from(`${root}/${file}`) });
      work.set(
        "host/corerun",
        shim([...set, `${root}/corerun`, "--clr-path", root, "--property", `STARTUP_HOOKS=${hook}`]),
      );
    } else {
      const only = filter ? ["-method", `*${filter}*`] : [];
      work.set("host/dotnet", shim([...set, `DOTNET_STARTUP_HOOKS=${hook}`, "/dotnet/dotnet"], only));
    }
    const args = kind === "coreclr" ? [] : ["--runtime-path", "/work/host"];
    const spec = {
      // The test is copied to a writable folder, because the script writes its results beside itself.
      command: ["sh", "-c", 'cp -r /test /work/test && cd /work/test && exec bash "$@"', "sh", inside, ...args],
      mounts: [...dotnetMounts(toolchain.sdk, runtime.sharedFolder), { source: path.dirname(script), target: "/test" }],
      work,
      env: { CORE_ROOT: "/work/host" },
      limits: TEST_LIMITS,
    };
    const result = await runner(spec, signal);
    const died = /Unhandled exception|Segmentation fault|Assert failure|Fatal error|Stack overflow/;
    return testExecution(result, result.exitCode !== 0 && died.test(result.stdout + result.stderr));
  }
  return { run, assemblies: async () => [`/work/test/${name}.dll`], timeMs: TEST_LIMITS.timeMs };
}

function shim(before: string[], after: string[] = []): { kind: "executable"; content: Buffer } {
  const words = (list: string[]): string => list.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  return { kind: "executable", content: Buffer.from(`#!/bin/sh\nexec ${words(before)} "$@" ${words(after)}\n`) };
}
