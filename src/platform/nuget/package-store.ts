import { readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder, makeSharedFolder, useFolder } from "../cache/atomic-folder.js";
import { hold } from "../cache/holds.js";
import { SetupError } from "../support/errors.js";
import { unique } from "../support/text.js";
import { type Feed, type Manifest, manifestSchema, packageIdSchema, packageVersionSchema } from "./feed.js";

/** Where sandboxes see the store. Paths of references are given in these terms. */
export const PACKAGES_MOUNT = "/packages";

/** The folder feed, which holds the packages of snippets and of checkouts. */
export const FEED_MOUNT = `${PACKAGES_MOUNT}/.feed`;
/** The most packages that one request may add to the folder feed. */
export const MAX_NEW_PACKAGES = 400;

export interface StoredPackage extends Manifest {
  id: string;
  version: string;
  /** Relative to the store. */
  folder: string;
}

/** The folder of all that code is compiled against: reference packs, tools and the folder feed. */
export class PackageStore {
  readonly root: string;
  private readonly known = new Map<string, StoredPackage>();

  constructor(
    home: string,
    private readonly feed: Feed,
  ) {
    this.root = path.join(home, "packages");
  }

  async ensure(id: string, version: string): Promise<StoredPackage> {
    const folder = `${packageIdSchema.parse(id)}/${packageVersionSchema.parse(version)}`.toLowerCase();
    const target = path.join(this.root, folder);
    const known = useFolder(target) && this.known.get(folder);
    if (known) return known;
    await makeSharedFolder(this.root);
    await ensureFolder(target, async (partial) => {
      const manifest = await this.feed.download(id, version, partial);
      await writeFile(path.join(partial, "manifest.json"), JSON.stringify(manifest));
    });
    const manifest = manifestSchema.parse(JSON.parse(await readFile(path.join(target, "manifest.json"), "utf8")));
    const stored = { ...manifest, id, version, folder };
    this.known.set(folder, stored);
    return stored;
  }

  async feedFolder(): Promise<string> {
    const folder = this.onHost(FEED_MOUNT);
    await makeSharedFolder(this.root);
    await makeSharedFolder(folder);
    return folder;
  }

  /** The folder feed for a restore, which may take any of its packages. None is evicted until the work ends. */
  async wholeFeed(): Promise<string> {
    const folder = await this.feedFolder();
    hold(folder);
    return folder;
  }

  /** Protects the packages of these paths from eviction. False if one is missing or damaged. */
  useAll(mounted: string[]): boolean {
    const inFeed = mounted.filter((file) => file.startsWith(`${FEED_MOUNT}/`));
    const folders = unique(inFeed.map((file) => file.split("/", FEED_MOUNT.split("/").length + 2).join("/")));
    return folders.filter((folder) => !useFolder(this.onHost(folder))).length === 0;
  }

  /** The path on this machine of a path in the sandbox. */
  onHost(mounted: string): string {
    return path.join(this.root, path.relative(PACKAGES_MOUNT, mounted));
  }

  /** Unpacks a .NET tool, and returns the folder of its assemblies as sandboxes see it. */
  async ensureTool(id: string, version: string): Promise<string> {
    const folder = `.tools/${packageIdSchema.parse(id)}-${packageVersionSchema.parse(version)}`.toLowerCase();
    await makeSharedFolder(this.root);
    await ensureFolder(path.join(this.root, folder), async (partial) => {
      const installed = path.join(partial, "installed");
      await this.feed.installTool(id, version, installed);
      const files = await readdir(installed, { recursive: true });
      const settings = files.sort().findLast((file) => path.basename(file) === "DotnetToolSettings.xml");
      if (!settings) throw new SetupError("feed", `${id} ${version} holds no .NET tool.`);
      await rename(path.join(installed, path.dirname(settings)), path.join(partial, "tool"));
      await rm(installed, { recursive: true });
    });
    return `${PACKAGES_MOUNT}/${folder}/tool`;
  }
}

export function mountedPath(stored: StoredPackage, file: string): string {
  return `${PACKAGES_MOUNT}/${stored.folder}/${file}`;
}
