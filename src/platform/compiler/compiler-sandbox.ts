// The sandbox that Roslyn runs in.
import path from "node:path";
import { HOST_ASSEMBLY } from "../host/host-build.js";
import { dotnetMounts, type Sdk } from "../host/sdk.js";
import { PACKAGES_MOUNT } from "../nuget/package-store.js";
import { DEFAULT_LIMITS, type SandboxSpec } from "../sandbox/spec.js";

export interface CompilerFolders {
  sdk: Sdk;
  hostFolder: string;
  packagesFolder: string;
  /** The methods that an earlier process had to compile. This one compiles them ahead, on a second core. */
  profile?: Buffer;
}

export function compilerSandbox({ sdk, hostFolder, packagesFolder, profile }: CompilerFolders): SandboxSpec {
  return {
    command: ["/dotnet/dotnet", `/host/${HOST_ASSEMBLY}`, "compiler", "/work"],
    mounts: [
      ...dotnetMounts(sdk, path.join(sdk.root, "shared")),
      { source: hostFolder, target: "/host" },
      { source: packagesFolder, target: PACKAGES_MOUNT },
    ],
    files: profile && { "/work/compiler.profile": profile },
    env: {
      // Optimising hot methods again must not compete with the first answer.
      DOTNET_TC_CallCountingDelayMs: "1F4",
      ...(profile ? { DOTNET_MultiCoreJitNoProfileGather: "1" } : {}),
      DOTNET_EnableDiagnostics: "0",
      DOTNET_EnableWriteXorExecute: "0",
      DOTNET_GCgen0size: "0x2000000",
      DOTNET_GCConserveMemory: "5",
    },
    limits: DEFAULT_LIMITS,
  };
}
