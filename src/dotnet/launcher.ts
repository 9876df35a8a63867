// Runs an assembly on one runtime, in the sandbox.
import path from "node:path";
import type { Limits, Mount } from "../sandbox/spec.js";
import type { Runtime } from "./catalogue.js";
import { startupHook } from "./guest.js";
import { icuVersion } from "./icu.js";
import { type Execution, interpret } from "./outcome.js";
import { ASPNET, CORE } from "./runtime-install.js";
import { dotnetMounts } from "./sdk.js";
import type { Toolchain } from "./toolchain.js";
import { majorOf, targetFramework } from "./versions.js";

export interface Launch {
  runtime: Runtime;
  name: string;
  assembly: Buffer;
  aspnet?: boolean;
  /** Files of packages, each shown beside the assembly. */
  libraries?: Mount[];
  /** Other read-only files, by their path inside. */
  files?: Record<string, string>;
  env?: Record<string, string>;
  /** Runtime properties, as in `runtimeconfig.json`. */
  properties?: Record<string, string | boolean>;
  limits?: Partial<Limits>;
}

export const APP_FOLDER = "/app";
const HOOK = "/reprobot/Reprobot.Hook.dll";

export async function launch(toolchain: Toolchain, program: Launch, signal?: AbortSignal): Promise<Execution> {
  const { runtime, name } = program;
  const limits = { ...toolchain.limits, ...program.limits };
  const spec = {
    command: ["/dotnet/dotnet", "exec", `${APP_FOLDER}/${name}.dll`],
    mounts: [...dotnetMounts(toolchain.sdk, runtime.sharedFolder), ...(program.libraries ?? [])],
    files: {
      ...program.files,
      [`${APP_FOLDER}/${name}.dll`]: program.assembly,
      [`${APP_FOLDER}/${name}.runtimeconfig.json`]: runtimeConfig(program),
      ...(program.libraries?.length ? { [`${APP_FOLDER}/${name}.deps.json`]: dependencies(program) } : {}),
      [HOOK]: await startupHook(toolchain, runtime),
    },
    env: environment(program, limits),
    limits,
  };
  return interpret(await toolchain.pool.run(spec, signal), runtime.version);
}

function runtimeConfig({ runtime, aspnet, properties }: Launch): string {
  const frameworks = [{ name: CORE, version: runtime.version }];
  // 3.1 wants the higher framework first.
  if (aspnet && runtime.aspnet) frameworks.unshift({ name: ASPNET, version: runtime.aspnet.version });
  const options = { tfm: targetFramework(runtime.version), rollForward: "Disable", frameworks };
  return JSON.stringify({ runtimeOptions: { ...options, configProperties: { ...properties, STARTUP_HOOKS: HOOK } } });
}

/** Without a version here, the launcher would prefer the framework's copy of an assembly to a package's. */
function dependencies({ name, libraries = [] }: Launch): string {
  const files = [`${name}.dll`, ...libraries.map(({ target }) => path.basename(target))];
  const newest = { assemblyVersion: "9999.0.0.0", fileVersion: "9999.0.0.0" };
  const runtime = Object.fromEntries(files.filter((file) => file.endsWith(".dll")).map((file) => [file, newest]));
  return JSON.stringify({
    runtimeTarget: { name: "app" },
    targets: { app: { [`${name}/1.0.0`]: { runtime } } },
    libraries: { [`${name}/1.0.0`]: { type: "project", serviceable: false, sha512: "" } },
  });
}

function environment({ runtime, env }: Launch, limits: Limits): Record<string, string> {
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
