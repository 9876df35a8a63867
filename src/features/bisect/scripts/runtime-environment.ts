import { totalmem } from "node:os";
import type { Product } from "../../../engine/build/commit-cache.js";
import { CACHE_MOUNT, ROOT, SDK_MOUNT } from "../../../engine/build/msbuild/workspace.js";
import { nativeToolMounts, seedToolset } from "../../../engine/build/runtime-repository.js";
import type { Context } from "../../../engine/context.js";
import type { Failure } from "../../../engine/model.js";
import { matchesAny } from "../../../platform/git/paths.js";
import type { Repository } from "../../../platform/git/repository.js";
import { sdkAt } from "../../../platform/host/sdk.js";
import { packTree, unpackTree } from "../../../platform/sandbox/archive.js";
import { Shell } from "../../../platform/sandbox/shell.js";
import { MIB, type Mount } from "../../../platform/sandbox/spec.js";
import { quote } from "../../../platform/support/text.js";
import { type BuildEnvironment, failureFrom, type Script } from "./script.js";

const FILES_AT_ONCE = 2000;
const LIMITS = { timeMs: 3 * 3_600_000, tasks: 4096, outputBytes: MIB, openFiles: 16_384 };

const ENVIRONMENT = {
  PATH: `${SDK_MOUNT}:/usr/bin:/bin`,
  // The repository's scripts look here for the SDK of global.json before they try to download it.
  DOTNET_INSTALL_DIR: SDK_MOUNT,
  DOTNET_ROOT: SDK_MOUNT,
  DOTNET_CLI_TELEMETRY_OPTOUT: "1",
  DOTNET_NOLOGO: "1",
  DOTNET_EnableWriteXorExecute: "0",
  MSBUILDDISABLENODEREUSE: "1",
  NuGetAudit: "false",
};

class Stopped extends Error {}

export class RuntimeEnvironment implements BuildEnvironment {
  readonly makes = "runtime";
  private shell?: Shell;
  /** The blob id and kind of each file that is in the sandbox now. */
  private present = new Map<string, string>();
  private warm = false;

  constructor(
    private readonly repository: Repository,
    private readonly script: Script,
    private readonly diskBytes: number,
    private readonly context: Context,
  ) {}

  get identity(): unknown {
    return this.context.settings.runtimeBuild;
  }

  isWarm(): boolean {
    return this.warm;
  }

  /** A build of the runtime takes every core, so no other job runs or measures meanwhile. */
  run(commit: string, commands: string, fresh: boolean): Promise<Product | Failure> {
    return this.context.toolchain.pool.alone(async () => {
      if (fresh) await this.close();
      try {
        await this.checkOut(commit);
        const built = await this.ask(
          `exec 5>&1 >/tmp/log 2>&1\ntrap 'tail -c 100000 /tmp/log >&5' EXIT\n${seedToolset(CACHE_MOUNT)}\n(\n${commands}\n)`,
        );
        if (built.status !== 0) return failureFrom(built.output.toString());
        this.warm = true;
        return await this.collect();
      } catch (error) {
        await this.close();
        if (error instanceof Stopped) return { failure: `The sandbox stopped the build (${error.message}).` };
        throw error;
      }
    }, this.context.signal);
  }

  async close(): Promise<void> {
    await this.shell?.close();
    [this.shell, this.present, this.warm] = [undefined, new Map(), false];
  }

  /** Sends only the files that differ, with the current time, so that an incremental build sees what changed. */
  private async checkOut(commit: string): Promise<void> {
    // Patterns such as `*.md` are not applied here, because projects pack their documents and fail without them.
    const left = this.script.ignore.filter((pattern) => !pattern.startsWith("*."));
    const entries = (await this.repository.entries(commit)).filter(({ path }) => !matchesAny(left, path));
    const wanted = new Map(entries.map(({ path, blob, kind }) => [path, `${blob} ${kind}`]));
    const gone = [...this.present].filter(([path, content]) => wanted.get(path) !== content);
    const steps = [await this.ask("xargs -0r rm -f --", Buffer.from(gone.map(([path]) => `${path}\0`).join("")))];
    const changed = entries.filter(({ path }) => this.present.get(path) !== wanted.get(path));
    for (let at = 0; at < changed.length; at += FILES_AT_ONCE)
      steps.push(
        await this.ask("tar -xm", packTree(await this.repository.read(changed.slice(at, at + FILES_AT_ONCE)))),
      );
    if (steps.some(({ status }) => status !== 0)) throw new Stopped("its files could not be unpacked");
    this.present = wanted;
  }

  private async collect(): Promise<Product | Failure> {
    const { output } = this.script;
    const pack = `folder=$(ls -td -- ${output}/ | head -n 1); test -n "$folder"; cd "./$folder"
find -L . -maxdepth 1 -type f ! -name '*.dbg' ! -name '*.pdb' ! -name '*.a' -print0 | tar -ch --hard-dereference --null -T -`;
    const packed = await this.ask(pack);
    const files = packed.status === 0 ? await unpackTree(packed.output, { paths: ["."] }) : undefined;
    if (!files?.size) return { failure: `The build left no runtime in ${quote(output)}.` };
    return new Map([...files].map(([name, { content }]) => [name, content]));
  }

  private async ask(commands: string, input?: Buffer): Promise<{ status: number; output: Buffer }> {
    this.shell ??= this.open();
    const answer = await this.shell.run(`mkdir -p ${ROOT}; cd ${ROOT}\n${commands}`, input, this.context.signal);
    if ("stopped" in answer) throw new Stopped(answer.stopped);
    return answer;
  }

  private open(): Shell {
    const { sdk, packages } = this.context.settings.runtimeBuild;

    const mounts: Mount[] = [
      { source: (sdk ? sdkAt(sdk) : this.context.toolchain.sdk).root, target: SDK_MOUNT },
      ...(packages ? [{ source: packages, target: CACHE_MOUNT }] : []),
      ...nativeToolMounts(),
    ];
    return new Shell({
      mounts,
      env: { ...ENVIRONMENT, ...(packages && { NUGET_PACKAGES: CACHE_MOUNT }) },
      limits: { ...LIMITS, diskBytes: this.diskBytes, memoryBytes: Math.floor(totalmem() / 2) },
    });
  }
}
