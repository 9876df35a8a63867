// A Checked runtime from a checkout of dotnet/runtime: the one that is there, or one that is built and cached.
import { existsSync, readdirSync } from "node:fs";
import { freemem } from "node:os";
import path from "node:path";
import { cachedBuild, type Product } from "../../../engine/build/commit-cache.js";
import { BUILD_LIMITS, CACHE_MOUNT, runInWorkspace } from "../../../engine/build/msbuild/workspace.js";
import {
  EXPERIMENTAL_BUILD,
  nativeToolMounts,
  roomForRuntime,
  seedToolset,
} from "../../../engine/build/runtime-repository.js";
import type { Context } from "../../../engine/context.js";
import type { Failure } from "../../../engine/model.js";
import { CORE_ROOT, runtimeFiles, testsFolder } from "../../../platform/runtimes/build-layout.js";
import type { Runtime } from "../../../platform/runtimes/runtime.js";
import { byteSize } from "../../../platform/support/amounts.js";
import { quote } from "../../../platform/support/text.js";
import type { TaskContext } from "../../tool.js";
import type { Checkout } from "./checkout.js";
import { LAYOUT_ONLY, type RuntimeTest, TEST_HOSTS } from "./runtime-test.js";

const MAX_MINUTES = 180;

export interface CheckedBuild {
  runtime?: Runtime;
  /** The folder that holds `artifacts`. */
  root?: string;
  /** Where the build came from, or why there is none. */
  note: string;
}

export async function checkedBuild(
  checkout: Checkout,
  test: RuntimeTest | undefined,
  context: TaskContext,
): Promise<CheckedBuild> {
  const { catalogue } = context.toolchain;
  const name = checkout.commit.slice(0, 10);
  // A test filter is compiled in, so the checkout's existing build is of no use with one.
  const own = checkout.folder && !test?.builtFilter ? builtIn(checkout.folder, test) : undefined;
  const found = own ? await catalogue.privateBuild(own, "checkout") : undefined;
  if (found && found.build?.flavor !== "Release") {
    return {
      runtime: found,
      root: checkout.folder,
      note: "This is the build that was already in the checkout, so it may be out of date. Checked builds are experimental.",
    };
  }
  const inputs = ["checked", checkout.commit, test?.project, test?.builtFilter, context.settings.runtimeBuild];
  const built = await cachedBuild(context, inputs, () => build(checkout, test, context));
  const none = (why: string): CheckedBuild => ({
    note: `There is no Checked build of ${quote(name)}: ${why}. ${EXPERIMENTAL_BUILD}`,
  });
  if ("failure" in built) return none(built.failure);
  const root = built.folder;
  const folder = builtIn(root, test);
  if (!folder) return none(`the build made no runtime${test ? ", or no script for the test" : ""}`);
  const runtime = await catalogue.privateBuild(folder, name);
  return { runtime, root, note: `The runtime was built from ${quote(name)}. ${EXPERIMENTAL_BUILD}` };
}

/** The runtime's folder under `root`, if both the runtime and the test are built. */
function builtIn(root: string, test?: RuntimeTest): string | undefined {
  const hosts = path.join(root, TEST_HOSTS);
  const testHosts = (existsSync(hosts) ? readdirSync(hosts) : []).map((name) => path.join(hosts, name));
  const coreRoots = (["Checked", "Debug"] as const).map((flavor) => path.join(root, testsFolder(flavor), CORE_ROOT));
  const candidates = { libraries: testHosts, coreclr: coreRoots, none: [...coreRoots, ...testHosts] };
  return test && !test.scriptIn(root)
    ? undefined
    : candidates[test?.kind ?? "none"].find((folder) => runtimeFiles(folder));
}

async function build(
  { repository, commit }: Checkout,
  test: RuntimeTest | undefined,
  context: Context,
): Promise<Product | Failure> {
  const room = await roomForRuntime(repository, commit);
  if (room > freemem()) return { failure: `it would take about ${byteSize(room)} of memory, which is not free` };
  context.progress(`Building a Checked runtime from ${commit.slice(0, 10)}, which can take hours`);
  const { command, keep } = test?.build ?? LAYOUT_ONLY;
  const steps = ["./build.sh clr+libs -rc checked -lc release", command, "find artifacts -name '*.dbg' -delete"];

  const large = Math.max(room, BUILD_LIMITS.diskBytes);
  const result = await runInWorkspace(
    {
      ...context.settings.runtimeBuild,
      repository,
      commit,
      command: [
        "sh",
        "-c",
        `${seedToolset(CACHE_MOUNT)}\n(${steps.join(" && ")}) >/tmp/build.log 2>&1 || { tail -n 200 /tmp/build.log; exit 1; }`,
      ],
      env: { PROJECT: test?.project ?? "", FILTER: test?.builtFilter ?? "" },
      keep,
      mounts: nativeToolMounts(),
      limits: { timeMs: MAX_MINUTES * 60_000, diskBytes: large, memoryBytes: large, tasks: 2048 },
    },
    context,
  );
  if (result.breach) return { failure: `the sandbox stopped the build (${result.breach})` };
  if (result.exitCode !== 0) {
    const lines = result.stdout.trim().split("\n");
    const cause = lines.find((line) => /\berror\b/i.test(line)) ?? lines.at(-1);
    return { failure: `the build failed with ${quote(cause || `exit code ${result.exitCode}`, 300)}` };
  }
  return new Map([...result.workspace.made].map(([name, { content }]) => [name, content]));
}
