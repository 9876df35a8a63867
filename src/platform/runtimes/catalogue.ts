import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { ensureFolder } from "../cache/atomic-folder.js";
import type { Feed } from "../nuget/feed.js";
import type { PackageStore } from "../nuget/package-store.js";
import { InputError, SetupError } from "../support/errors.js";
import { type Progress, silent } from "../support/progress.js";
import { listed, unique } from "../support/text.js";
import { compareVersions, defaultSet, majorOf, patchesOf, skipsRelease } from "../support/versions.js";
import { PrivateBuilds } from "./private-builds.js";
import type { Runtime } from "./runtime.js";
import { CORE, fillRuntime, installedSchema, runtimePack } from "./runtime-install.js";

const RELEASE = /^\d{1,2}(\.\d)?$/;
const EXACT = /^\d{1,2}\.\d\.\d{1,3}(-[a-z0-9.]{1,40})?$/;

/** Which runtimes may be named. */
export interface Access {
  /** Whether any folder on this machine may be named as a private build. */
  local?: boolean;
  aliases?: Record<string, string>;
  /** The default set is the feed's, and each of its runtimes is installed when a job first needs it. */
  onDemand?: boolean;
}

/** The runtimes that are installed, and those that can be. */
export class Catalogue {
  private readonly root: string;
  private readonly installing = pLimit(3);
  private readonly builds: PrivateBuilds;

  constructor(
    home: string,
    private readonly feed: Feed,
    private readonly packages: PackageStore,
    private readonly access: Access = {},
  ) {
    this.builds = new PrivateBuilds(home, (version) => this.releaseFor(version));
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
    throw noRuntimes();
  }

  /** The versions that a repro runs on when none are named, oldest first. They may not be installed yet. */
  async defaultVersions(): Promise<string[]> {
    const installed = this.installed();
    const asksFeed = installed.length === 0 || (this.access.onDemand && !this.feed.offline);
    const versions = defaultSet(asksFeed ? await this.available() : installed);
    if (versions.length === 0) throw noRuntimes();
    // Without `setup`, only what earlier jobs needed is installed, and a release that is left out may be the one that broke it.
    const hasGap = versions.some((version, at) => skipsRelease(versions[at - 1] ?? "3.1.0", version));
    if (asksFeed || this.feed.offline || !hasGap) return versions;
    const lacking = (await this.obtainable()).filter((one) => !installed.some((own) => majorOf(own) === majorOf(one)));
    return defaultSet([...installed, ...lacking]);
  }

  async defaults(progress: Progress): Promise<Runtime[]> {
    return this.ensureAll(await this.defaultVersions(), progress);
  }

  async newest(progress: Progress): Promise<Runtime> {
    return this.ensure((await this.defaultVersions()).at(-1) ?? "", progress);
  }

  /**
   * Takes `8` (the newest installed patch), `8.0.0`, an alias or a folder, and installs what is missing.
   * Oldest first; private builds of one number stay in the order given.
   */
  async resolve(names: readonly string[], progress: Progress): Promise<Runtime[]> {
    const versions: string[] = [];
    const builds = new Map<string, Runtime>();
    for (const name of names) {
      const build = await this.namedBuild(name);
      if (build) builds.set(build.version, build);
      else versions.push(await this.versionFor(name));
    }
    const releases = await this.ensureAll(unique(versions), progress);
    return [...releases, ...builds.values()].sort((a, b) => compareVersions(a.version, b.version));
  }

  async resolveOne(name: string, progress: Progress): Promise<Runtime> {
    return (await this.namedBuild(name)) ?? this.ensure(await this.versionFor(name), progress);
  }

  /** The names that the operator gave to private builds. */
  aliases(): string[] {
    return Object.keys(this.access.aliases ?? {});
  }

  /** A build that Reprobot itself made or found. A folder that a user names goes through `resolve`. */
  privateBuild(folder: string, name: string): Promise<Runtime> {
    return this.builds.open(folder, name, `The private build "${name}"`);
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

  ensureAll(versions: string[], progress: Progress): Promise<Runtime[]> {
    return Promise.all(versions.map((version) => this.ensure(version, progress)));
  }

  private async namedBuild(given: string): Promise<Runtime | undefined> {
    // Results show a private build as `11.0.0+main`, so that spelling is accepted too.
    const name = given.replace(/^\d+\.\d+\.\d+\+/, "");
    const aliased = this.aliases().includes(name) ? this.access.aliases?.[name] : undefined;
    if (aliased) return this.privateBuild(aliased.trim(), name);
    if (!this.access.local || versionIn(given)) return undefined;
    const opened = name === given ? undefined : this.builds.folderOf(name);
    if (opened) return this.privateBuild(opened, name);
    if (!given.includes("/") && !existsSync(given)) return undefined;
    return this.builds.open(given, path.basename(path.resolve(given)), `"${given}"`);
  }

  /** The nearest release at or before a private build's version, since that version may not be released yet. */
  private async releaseFor(version: string): Promise<Runtime> {
    const major = majorOf(version);
    const pick = (versions: string[]): string | undefined =>
      patchesOf(major, versions).findLast((other) => compareVersions(other, version) <= 0) ??
      patchesOf(major, versions)[0];
    const found = pick(this.installed());
    const known = found ? [] : await this.obtainable();
    const nearest = found ?? pick(known) ?? known.findLast((other) => majorOf(other) < major);
    if (nearest) return this.ensure(nearest, silent);
    throw new InputError("unknown-runtime", `No reference pack fits a private build of .NET ${version}.`);
  }

  private async versionFor(given: string): Promise<string> {
    const name = versionIn(given);
    if (!name) {
      const builds = [...this.aliases(), ...(this.access.local ? ["its folder"] : [])];
      const more = builds.length > 0 ? ` For a private build, give ${listed(builds, "or")}.` : "";
      throw new InputError("bad-runtime", `"${given}" is not a .NET version.`, `Write it like 8, 3.1 or 8.0.0.${more}`);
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

function noRuntimes(): SetupError {
  return new SetupError("no-runtimes", `No feed has ${runtimePack(CORE)}.`, "Check `dotnet nuget list source`.");
}

function versionIn(given: string): string | undefined {
  const name = given.toLowerCase().replace(/^\.?net(coreapp)?/, "");
  return RELEASE.test(name) || EXACT.test(name) ? name : undefined;
}
