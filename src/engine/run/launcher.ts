// Runs an assembly on one runtime, in the sandbox.
import path from "node:path";
import { dotnetMounts } from "../../platform/host/sdk.js";
import { hostCommand } from "../../platform/runtimes/host-command.js";
import { icuVersion } from "../../platform/runtimes/icu.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { isStarved } from "../../platform/sandbox/activity.js";
import type { SandboxResult } from "../../platform/sandbox/run.js";
import type { Collection, FileTree, Limits, Mount, SandboxSpec } from "../../platform/sandbox/spec.js";
import { majorOf } from "../../platform/support/versions.js";
import type { Toolchain } from "../../platform/toolchain.js";
import { compileHelper } from "../build/helpers.js";
import { APP_FOLDER } from "../build/packages.js";
import type { Execution } from "../observation.js";
import { interpret } from "./outcome.js";

export interface Launch {
  runtime: Runtime;
  name: string;
  /** Its bytes, or its path inside where `mounts` or `work` bring it. */
  assembly: Buffer | string;
  args?: string[];
  aspnet?: boolean;
  /** Files of packages, each shown beside the assembly. */
  libraries?: Mount[];
  /** Other read-only files, by their path inside. */
  files?: Record<string, Buffer | string>;
  mounts?: Mount[];
  work?: FileTree;
  collect?: Collection;
  env?: Record<string, string>;
  /** Runtime properties, as in `runtimeconfig.json`. */
  properties?: Record<string, string | boolean>;
  /** The paths inside of more start-up hooks. */
  hooks?: string[];
  /** More start-up hooks of ours, by their files under `dotnet/guest`. */
  ownHooks?: string[];
  limits?: Partial<Limits>;
  /** In place of the pool's `run`. */
  runner?: (spec: SandboxSpec, signal?: AbortSignal) => Promise<SandboxResult>;
}

export interface Launched extends Execution {
  /** What `collect` named. Absent when the sandbox stopped the program. */
  collected?: FileTree;
}

const STARTUP_HOOK = { name: "Reprobot.Hook", files: ["StartupHook.cs"], library: true };
const GRACE_FACTOR = 15;
const HOOK = "/reprobot/Reprobot.Hook.dll";

export async function launch(toolchain: Toolchain, program: Launch, signal?: AbortSignal): Promise<Launched> {
  const spec = await sandboxOf(toolchain, program);
  const { limits } = spec;
  const run = (one: SandboxSpec): Promise<SandboxResult> =>
    program.runner ? program.runner(one, signal) : toolchain.pool.run(one, signal);
  let result = await run(spec);
  // A busy machine must change no result, so a starved run is made again, with the lost time made up.
  if (result.activity && isStarved(result.activity, limits.timeMs) && !program.runner)
    result = await run({ ...spec, limits: { ...limits, graceMs: GRACE_FACTOR * limits.timeMs } });
  const execution = interpret(result, program.runtime.core.version, limits.timeMs);
  return result.collected ? { ...execution, collected: result.collected } : execution;
}

export async function sandboxOf(toolchain: Toolchain, program: Launch): Promise<SandboxSpec> {
  const { runtime, name, assembly, libraries = [], aspnet, work, collect } = program;
  const limits = { ...toolchain.limits, ...program.limits };
  const entry = typeof assembly === "string" ? assembly : `${APP_FOLDER}/${name}.dll`;
  const ownHooks: Record<string, Buffer> = {};
  for (const file of program.ownHooks ?? []) {
    const hook = { name: `Reprobot.${file.replace(".cs", "")}`, files: [file], library: true };
    ownHooks[`/reprobot/${hook.name}.dll`] = (await compileHelper(toolchain, runtime, hook)).assembly;
  }
  const properties = {
    ...program.properties,
    STARTUP_HOOKS: [HOOK, ...Object.keys(ownHooks), ...(program.hooks ?? [])].join(":"),
  };
  const host = hostCommand({
    runtime,
    entry,
    aspnet,
    env: runtimeEnvironment(runtime, program.env, limits),
    properties,
  });
  return {
    command: [...host.command, ...(program.args ?? [])],
    mounts: [...dotnetMounts(toolchain.sdk, runtime.sharedFolder), ...libraries, ...(program.mounts ?? [])],
    files: {
      ...program.files,
      ...host.files,

      ...(libraries.length > 0 && { [`${APP_FOLDER}/${name}.deps.json`]: dependencies(program) }),
      ...ownHooks,
      [HOOK]: (await compileHelper(toolchain, runtime, STARTUP_HOOK)).assembly,
      ...(typeof assembly !== "string" && { [entry]: assembly }),
    },
    program: typeof assembly === "string" ? undefined : entry,
    env: host.env,
    work,
    collect,
    limits,
  };
}

/** Without a version here, the launcher would prefer the framework's copy of an assembly to a package's. */
function dependencies({ name, libraries = [] }: Launch): string {
  const files = [`${name}.dll`, ...libraries.map(({ target }) => path.basename(target))].filter(
    (file) => !file.endsWith(".resources.dll"),
  );
  const newest = { assemblyVersion: "9999.0.0.0", fileVersion: "9999.0.0.0" };
  const runtime = Object.fromEntries(files.filter((file) => file.endsWith(".dll")).map((file) => [file, newest]));
  return JSON.stringify({
    runtimeTarget: { name: "app" },
    targets: { app: { [`${name}/1.0.0`]: { runtime } } },
    libraries: { [`${name}/1.0.0`]: { type: "project", serviceable: false, sha512: "" } },
  });
}

/** `env`, and what a runtime needs in the sandbox. */
export function runtimeEnvironment(runtime: Runtime, env: Launch["env"], limits: Limits): Record<string, string> {
  const major = majorOf(runtime.version);
  const all: Record<string, string> = {
    TZ: "UTC",
    // Below the watchdog's limit, so that a managed leak ends in an exception with a stack.
    DOTNET_GCHeapHardLimit: Math.floor((limits.memoryBytes * 2) / 3).toString(16),
    // It needs memfd_create, which the sandbox refuses.
    DOTNET_EnableWriteXorExecute: "0",
    ...env,
  };
  // Before .NET 6 the runtime reads its switches under the old prefix only.
  for (const [name, value] of Object.entries(major < 6 ? all : {})) {
    if (name.startsWith("DOTNET_")) all[name.replace("DOTNET_", "COMPlus_")] = value;
  }
  // These two look only for ICU versions that they know of.
  const icu = major < 6 ? machineIcu() : undefined;
  if (icu) all.CLR_ICU_VERSION_OVERRIDE = icu;
  return all;
}

let knownIcu: string | undefined;
function machineIcu(): string | undefined {
  knownIcu ??= icuVersion();
  return knownIcu;
}
