// The command that starts an assembly: the ordinary host, or a private build's corerun.
import path from "node:path";
import { targetFramework } from "../support/versions.js";
import type { Runtime } from "./runtime.js";
import { ASPNET, CORE } from "./runtime-install.js";

export interface HostStart {
  runtime: Runtime;
  /** The assembly's path inside the sandbox. */
  entry: string;
  aspnet?: boolean;
  env: Record<string, string>;
  properties: Record<string, string | boolean>;
}

export interface HostCommand {
  /** The program's arguments go after it. */
  command: string[];
  env: Record<string, string>;
  files: Record<string, string>;
}

const ENV_FILE = "/reprobot/corerun.env";
const RUNTIME_CONFIG = "/reprobot/app.runtimeconfig.json";

/** Where a sandbox sees a runtime's engine, JIT, libraries and createdump. */
export function mountedFramework(runtime: Runtime): string {
  return `/dotnet/shared/${CORE}/${runtime.core.version}`;
}

export function hostCommand(start: HostStart): HostCommand {
  // corerun cannot load a second shared framework, so an ASP.NET Core program uses the ordinary host.
  const needsHost = start.aspnet && start.runtime.aspnet;
  return start.runtime.build?.corerun && !needsHost ? throughCorerun(start) : throughDotnet(start);
}

function throughDotnet({ runtime, entry, aspnet, env, properties }: HostStart): HostCommand {
  const frameworks = [{ name: CORE, version: runtime.core.version }];
  // .NET Core 3.1 needs ASP.NET Core to be listed before the base framework.
  if (aspnet && runtime.aspnet) frameworks.unshift({ name: ASPNET, version: runtime.aspnet.version });
  const options = { tfm: targetFramework(runtime.version), rollForward: "Disable", frameworks };
  const config = JSON.stringify({ runtimeOptions: { ...options, configProperties: properties } });
  const command = ["/dotnet/dotnet", "exec", "--runtimeconfig", RUNTIME_CONFIG, entry];
  return { command, env, files: { [RUNTIME_CONFIG]: config } };
}

function throughCorerun({ runtime, entry, env, properties }: HostStart): HostCommand {
  const root = mountedFramework(runtime);
  // A dotenv file gives quotes, `$` and `#` a meaning, so such a value is set directly.
  const isPlain = ([, value]: [string, string]): boolean => /^[\w./:,+*-]+$/.test(value);
  const variables = Object.entries(env);
  const dotenv = variables.filter(isPlain).map(([name, value]) => `${name}=${value}\n`);
  return {
    command: [
      ...[`${root}/corerun`, "--clr-path", root],
      ...Object.entries(properties).flatMap(([name, value]) => ["--property", `${name}=${value}`]),
      ...["--env", ENV_FILE, entry],
    ],
    env: { ...Object.fromEntries(variables.filter((entry) => !isPlain(entry))), CORE_LIBRARIES: path.dirname(entry) },
    files: { [ENV_FILE]: dotenv.join("") },
  };
}
