// Private builds of the runtime. Each is copied into the layout of an installed one, so that the sandbox's user can
// read it and a rebuild cannot change it in the middle of a job.
import { constants, existsSync, realpathSync, statSync } from "node:fs";
import { copyFile, cp, mkdir } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../cache/atomic-folder.js";
import { DAY_MS, evict } from "../cache/evict.js";
import { isHeld } from "../cache/holds.js";
import { InputError } from "../support/errors.js";
import { contentHash } from "../support/hash.js";
import { compareVersions, majorOf } from "../support/versions.js";
import { CORE_LIBRARY, readBuildFacts, runtimeFiles } from "./build-layout.js";
import { frameworkFolder, type Runtime } from "./runtime.js";
import { ASPNET, CORE, ensureDeps } from "./runtime-install.js";

const HOST_POLICY = "libhostpolicy.so";
// An older corerun has no --env.
const OLDEST_CORERUN = 7;

export class PrivateBuilds {
  private readonly root: string;
  private readonly folders = new Map<string, string>();

  /** `releaseFor` gives the release whose reference packs and ASP.NET Core go with a version. */
  constructor(
    home: string,
    private readonly releaseFor: (version: string) => Promise<Runtime>,
  ) {
    this.root = path.join(home, "private-builds");
  }

  /** The folder that was opened under this name. */
  folderOf(name: string): string | undefined {
    return this.folders.get(name);
  }

  /** `shownAs` stands for the folder in errors. */
  async open(given: string, wantedName: string, shownAs: string): Promise<Runtime> {
    const refuse = (problem: string): InputError =>
      new InputError(
        "bad-runtime",
        `${shownAs} ${problem}.`,
        "A private build is a Core_Root, testhost or runtime pack.",
      );
    if (!existsSync(given) || !statSync(given).isDirectory()) throw refuse("is not a folder");
    const folder = realpathSync(given);
    const files = runtimeFiles(folder);
    if (!files) throw refuse(`holds no libcoreclr.so with its ${CORE_LIBRARY}`);
    const facts = readBuildFacts(files.get(CORE_LIBRARY) ?? "");
    if (!facts) throw refuse(`has a ${CORE_LIBRARY} that names no version and configuration`);
    const { version, flavor } = facts;
    const name = this.nameFor(folder, wantedName);
    const release = await this.releaseFor(version);
    // ASP.NET Core refuses a runtime older than itself, or of another release.
    const fits = (other: string): boolean =>
      majorOf(other) === majorOf(version) && compareVersions(other, version) <= 0;
    const aspnet = release.aspnet && fits(release.aspnet.version) ? release.aspnet : undefined;
    if (!files.has(HOST_POLICY)) files.set(HOST_POLICY, path.join(frameworkFolder(release), HOST_POLICY));

    const stamps = [...files.values()].map((file) => [file, statSync(file).size, statSync(file).ctimeMs]);
    const copy = path.join(this.root, contentHash(stamps, aspnet?.version));
    await ensureFolder(copy, async (partial) => {
      await evict(this.root, { maxAgeMs: DAY_MS, stays: (entry) => isHeld(path.dirname(this.root), entry) });
      const target = path.join(partial, CORE, version);
      await mkdir(target, { recursive: true });
      for (const [file, source] of files) await copyFile(source, path.join(target, file), constants.COPYFILE_FICLONE);
      await ensureDeps(target, CORE, version);
      if (aspnet) await cp(path.join(release.sharedFolder, ASPNET), path.join(partial, ASPNET), { recursive: true });
    });

    const corerun = files.has("corerun") && majorOf(version) >= OLDEST_CORERUN;
    return {
      version: `${version}+${name}`,
      sharedFolder: copy,
      core: { version, referencePack: release.core.referencePack },
      aspnet,
      build: { name, flavor, corerun, folder },
    };
  }

  /** Gives each folder a unique name, since two builds are often both called Core_Root. */
  private nameFor(folder: string, wanted: string): string {
    const base = wanted.replace(/[^\w.-]+/g, "-").slice(0, 40) || "build";
    let name = base;
    for (let count = 2; (this.folders.get(name) ?? folder) !== folder; count++) name = `${base}-${count}`;
    this.folders.set(name, folder);
    return name;
  }
}
