// Finished builds under the home folder. Past a size, those unused for longest are removed.
import { readdir, readFile, rm, stat, utimes, writeFile } from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { MIB } from "../../platform/sandbox/spec.js";
import type { Product } from "./recipe.js";

const CACHE_BYTES = 5 * 1024 * MIB;

export class BuildCache {
  private readonly root: string;

  constructor(
    home: string,
    private readonly maxBytes = CACHE_BYTES,
  ) {
    this.root = path.join(home, "bisect", "builds");
  }

  /** The build's folder, which then counts as just used. */
  find(key: string): Promise<string | undefined> {
    const folder = path.join(this.root, key);
    return utimes(folder, new Date(), new Date()).then(
      () => folder,
      () => undefined,
    );
  }

  async store(key: string, product: Product): Promise<string> {
    const folder = path.join(this.root, key);
    await ensureFolder(folder, async (partial) => {
      for (const [name, content] of product) await writeFile(path.join(partial, path.basename(name)), content);
    });
    await this.trim(key);
    return folder;
  }

  private async trim(kept: string): Promise<void> {
    const names = (await readdir(this.root)).filter((name) => !name.startsWith("."));
    // Another job may remove one meanwhile.
    const builds = await Promise.all(names.map((name) => this.measure(name).catch(() => [])));
    let total = builds.flat().reduce((sum, { bytes }) => sum + bytes, 0);
    for (const { name, bytes } of builds.flat().sort((a, b) => a.used - b.used)) {
      if (total <= this.maxBytes || name === kept) continue;
      await rm(path.join(this.root, name), { recursive: true, force: true });
      total -= bytes;
    }
  }

  private async measure(name: string): Promise<{ name: string; bytes: number; used: number }[]> {
    const folder = path.join(this.root, name);
    const files = await Promise.all((await readdir(folder)).map((file) => stat(path.join(folder, file))));
    return [{ name, bytes: files.reduce((sum, { size }) => sum + size, 0), used: (await stat(folder)).mtimeMs }];
  }
}

export async function readProduct(folder: string): Promise<Product> {
  const names = await readdir(folder);
  return new Map(
    await Promise.all(names.map(async (name) => [name, await readFile(path.join(folder, name))] as const)),
  );
}
