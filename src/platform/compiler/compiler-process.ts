// One sandboxed Roslyn process.
import path from "node:path";
import { HostChannel, HostGone } from "../host/channel.js";
import { HOST_ASSEMBLY } from "../host/host-build.js";
import { dotnetMounts, type Sdk } from "../host/sdk.js";
import { PACKAGES_MOUNT } from "../nuget/package-store.js";
import { sandboxFailure } from "../sandbox/run.js";
import { Sandbox } from "../sandbox/sandbox.js";
import { DEFAULT_LIMITS } from "../sandbox/spec.js";
import { firstLine } from "../support/text.js";

export interface CompilerFolders {
  sdk: Sdk;
  hostFolder: string;
  packagesFolder: string;
  /** The methods that an earlier process had to compile. This one compiles them ahead, on a second core. */
  profile?: Buffer;
}

export class CompilerProcess {
  readonly channel: HostChannel;
  private readonly sandbox: Sandbox;

  constructor({ sdk, hostFolder, packagesFolder, profile }: CompilerFolders) {
    this.sandbox = new Sandbox({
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
    });
    this.channel = new HostChannel(this.sandbox.stream(0), this.sandbox.stream(1));
    let stderr = "";
    this.sandbox.stream(2).on("data", (chunk: Buffer) => {
      if (stderr.length < 2000) stderr += chunk.toString();
    });
    this.sandbox.stream(3).resume();
    this.sandbox.ended.then(
      ({ started, breach }) =>
        this.channel.fail(started ? new HostGone(breach ?? firstLine(stderr)) : sandboxFailure(stderr)),
      (error: Error) => this.channel.fail(error),
    );
  }

  get memoryBytes(): number {
    return this.sandbox.usage.memoryBytes + this.sandbox.usage.mappedBytes;
  }

  get ended(): Promise<unknown> {
    return this.sandbox.ended.catch(() => {});
  }

  async stop(): Promise<void> {
    this.sandbox.stop();
    await this.ended;
  }
}
