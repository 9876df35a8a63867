// A Checked runtime from a checkout of dotnet/runtime: the one that is there, or one that is built and cached.
import { existsSync, readdirSync } from "node:fs";
import { mkdir, statfs, utimes, writeFile } from "node:fs/promises";
import { freemem } from "node:os";
import path from "node:path";
import { BUILD_LIMITS, runInWorkspace } from "../../../engine/build/msbuild/workspace.js";
import { ensureFolder } from "../../../platform/cache/atomic-folder.js";
import { CORE_ROOT, runtimeFiles, testsFolder } from "../../../platform/runtimes/build-layout.js";
import type { Runtime } from "../../../platform/runtimes/catalogue.js";
import { removeUnused } from "../../../platform/runtimes/private-builds.js";
import { byteSize } from "../../../platform/support/amounts.js";
import { contentHash } from "../../../platform/support/hash.js";
import { quote } from "../../../platform/support/text.js";
import type { DiagnosticContext } from "../subject.js";
import type { Checkout } from "./checkout.js";
import { LAYOUT_ONLY, type RuntimeTest, TEST_HOSTS } from "./runtime-test.js";

const MAX_MINUTES = 180;
// An estimate of a build's files against its sources. The sandbox keeps them in memory.
const GROWTH = 25;
const NATIVE_TOOLS = ["/usr/include", "/usr/libexec", "/etc/alternatives", "/etc/os-release"];

class NotBuilt extends Error {}

export interface CheckedBuild {
  runtime?: Runtime;
  /** Holds `artifacts`. */
  root?: string;
  /** Where the build came from, or why there is none. */
  note: string;
}

export async function checkedBuild(
  checkout: Checkout,
  test: RuntimeTest | undefined,
  context: DiagnosticContext,
): Promise<CheckedBuild> {
  const { catalogue, home } = context.toolchain;
  const name = checkout.commit.slice(0, 10);
  const own = checkout.folder && builtIn(checkout.folder, test);
  const found = own ? await catalogue.privateBuild(own, "checkout") : undefined;
  if (found && found.build?.flavor !== "Release") {
    return { runtime: found, root: checkout.folder, note: "This is the checkout's own build, however old that is." };
  }
  const cache = path.join(home, "checked-builds");
  const root = path.join(cache, contentHash(checkout.commit, test?.project, context.settings.runtimeBuild));
  try {
    await ensureFolder(root, async (partial) => {
      await removeUnused(cache, context.settings.keepDays);
      await build(checkout, test, partial, context);
    });
  } catch (error) {
    if (!(error instanceof NotBuilt)) throw error;
    return { note: `There is no Checked build of ${quote(name)}: ${error.message}.` };
  }
  await utimes(root, new Date(), new Date());
  const runtime = await catalogue.privateBuild(builtIn(root, test) ?? root, name);
  return { runtime, root, note: `The runtime was built from ${quote(name)}.` };
}

/** The folder of the runtime, where that and the test are both built. */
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
  target: string,
  context: DiagnosticContext,
): Promise<void> {
  const sources = (await repository.entries(commit)).reduce((sum, { size }) => sum + size, 0);
  const { bavail, bsize } = await statfs(target);
  const room = sources * GROWTH;
  if (room > freemem()) throw new NotBuilt(`it would take about ${byteSize(room)} of memory, which is not free`);
  if (2 * sources > bavail * bsize) throw new NotBuilt("the disk has no room for it");
  context.progress(`Building a Checked runtime from ${commit.slice(0, 10)}, which can take hours`);
  const { command, keep } = test?.build ?? LAYOUT_ONLY;
  const steps = ["./build.sh clr+libs -rc checked -lc release", command, "find artifacts -name '*.dbg' -delete"];
  const cmake = readdirSync("/usr/share").flatMap((name) => (name.startsWith("cmake") ? [`/usr/share/${name}`] : []));
  const large = Math.max(room, BUILD_LIMITS.diskBytes);
  const result = await runInWorkspace(
    {
      ...context.settings.runtimeBuild,
      repository,
      commit,
      command: ["sh", "-c", `(${steps.join(" && ")}) >/tmp/build.log 2>&1 || { tail -n 200 /tmp/build.log; exit 1; }`],
      env: { PROJECT: test?.project ?? "" },
      keep,
      mounts: [...NATIVE_TOOLS, ...cmake]
        .filter((folder) => existsSync(folder))
        .map((source) => ({ source, target: source })),
      limits: { timeMs: MAX_MINUTES * 60_000, diskBytes: large, memoryBytes: large, tasks: 2048 },
    },
    context,
  );
  if (result.breach) throw new NotBuilt(`the sandbox stopped the build (${result.breach})`);
  if (result.exitCode !== 0) {
    const lines = result.stdout.trim().split("\n");
    const cause = lines.find((line) => /\berror\b/i.test(line)) ?? lines.at(-1);
    throw new NotBuilt(`the build failed with ${quote(cause || `exit code ${result.exitCode}`, 300)}`);
  }
  for (const [name, { content }] of result.workspace.made) {
    await mkdir(path.dirname(path.join(target, name)), { recursive: true });
    await writeFile(path.join(target, name), content);
  }
  if (!builtIn(target, test))
    throw new NotBuilt(`the build made no runtime${test ? ", or no script for the test" : ""}`);
}
