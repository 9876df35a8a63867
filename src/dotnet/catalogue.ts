import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { ensureFolder } from "../support/atomic-folder.js";
import { InputError, SetupError } from "../support/errors.js";
import type { Progress } from "../support/progress.js";
import { listed, unique } from "../support/text.js";
import type { Feed } from "./feed.js";
import type { PackageStore } from "./package-store.js";
import { CORE, fillRuntime, type Installed, installedSchema, runtimePack } from "./runtime-install.js";
import { compareVersions, defaultSet, majorOf, patchesOf } from "./versions.js";

const RELEASE = /^\d{1,2}(\.\d)?$/;
const EXACT = /^\d{1,2}\.\d\.\d{1,3}(-[a-z0-9.]{1,40})?$/;

export interface Runtime extends Installed {
  version: string;
  /** Holds a folder for each shared framework. */
  sharedFolder: string;
}

/** The runtimes that are installed, and those that can be. */
export class Catalogue {
  private readonly root: string;
  private readonly installing = pLimit(3);

  constructor(
    home: string,
    private readonly feed: Feed,
    private readonly packages: PackageStore,
  ) {
    this.root = path.join(home, "runtimes");
  }

  /** Oldest first. Needs no network. */
  installed(): string[] {
    const names = existsSync(this.root) ? readdirSync(this.root) : [];
    return names.filter((name) => EXACT.test(name)).sort(compareVersions);
  }

  async available(fresh = false): Promise<string[]> {
    const versions = await this.feed.versions(runtimePack(CORE), fresh);
    return versions.filter((version) => EXACT.test(version) && compareVersions(version, "3.1.0") >= 0);
  }

  /** What is installed, and what the feed has if it can be reached. */
  async obtainable(): Promise<string[]> {
    const offered = await this.available().catch(() => []);
    return unique([...this.installed(), ...offered]).sort(compareVersions);
  }

  async installDefaults(progress: Progress): Promise<Runtime[]> {
    const versions = defaultSet(await this.available(true));
    if (versions.length > 0) return this.ensureAll(versions, progress);
    throw new SetupError("no-runtimes", `No feed has ${runtimePack(CORE)}.`, "Check `dotnet nuget list source`.");
  }

  /** The runtimes that a repro runs on when none are named. */
  async defaults(progress: Progress): Promise<Runtime[]> {
    const versions = defaultSet(this.installed());
    return versions.length > 0 ? this.ensureAll(versions, progress) : this.installDefaults(progress);
  }

  /** Takes `8` (the newest installed patch) or `8.0.0`, and installs what is missing. Oldest first. */
  async resolve(names: readonly string[], progress: Progress): Promise<Runtime[]> {
    const versions: string[] = [];
    for (const name of names) versions.push(await this.versionFor(name));
    return this.ensureAll(unique(versions).sort(compareVersions), progress);
  }

  async ensure(version: string, progress: Progress): Promise<Runtime> {
    const folder = path.join(this.root, version);
    await ensureFolder(folder, (partial) =>
      this.installing(() => {
        progress(`Installing .NET ${version}`);
        return fillRuntime(partial, version, this.feed, this.packages);
      }),
    );
    const installed = installedSchema.parse(JSON.parse(readFileSync(path.join(folder, "runtime.json"), "utf8")));
    return { ...installed, version, sharedFolder: path.join(folder, "shared") };
  }

  private ensureAll(versions: string[], progress: Progress): Promise<Runtime[]> {
    return Promise.all(versions.map((version) => this.ensure(version, progress)));
  }

  private async versionFor(given: string): Promise<string> {
    const name = given.toLowerCase().replace(/^\.?net(coreapp)?/, "");
    if (!RELEASE.test(name) && !EXACT.test(name)) {
      throw new InputError("bad-runtime", `"${given}" is not a .NET version.`, "Write it like 8, 3.1 or 8.0.0.");
    }
    const pick = (versions: string[]): string | undefined =>
      EXACT.test(name)
        ? versions.find((version) => version === name)
        : patchesOf(majorOf(name), versions).findLast((version) => version.startsWith(`${name}.`));
    const installed = pick(this.installed());
    if (installed) return installed;
    const offered = pick(await this.available()) ?? pick(await this.available(true));
    if (offered) return offered;
    const available = await this.available();
    const siblings = patchesOf(majorOf(name), available);
    const choices = siblings.length > 0 ? siblings : defaultSet(available);
    throw new InputError("unknown-runtime", `The feed has no .NET ${name}.`, `It has ${listed(choices)}.`);
  }
}
