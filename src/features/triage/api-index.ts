// Where each public type and extension method of the newest release lives.
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { ensureFolder } from "../../platform/cache/atomic-folder.js";
import { frameworkAssets } from "../../platform/runtimes/reference-packs.js";
import type { Progress } from "../../platform/support/progress.js";
import type { Toolchain } from "../../platform/toolchain.js";

const entriesSchema = z.array(
  z.tuple([z.string(), z.array(z.object({ namespace: z.string(), assembly: z.string() }))]),
);

export type ApiHome = z.infer<typeof entriesSchema>[number][1][number];
export type ApiIndex = Map<string, ApiHome[]>;

const loaded = new Map<string, ApiIndex>();

export async function loadApiIndex(toolchain: Toolchain, progress: Progress): Promise<ApiIndex> {
  const runtime = await toolchain.catalogue.newest(progress);
  const file = path.join(toolchain.home, "apis", runtime.version, "names.json");
  await ensureFolder(path.dirname(file), async (folder) => {
    const index: ApiIndex = new Map();
    const { references } = await frameworkAssets(toolchain.packages, runtime, true);
    for (const { name, container: namespace, assembly } of await toolchain.compiler.names(references)) {
      const homes = index.get(name) ?? [];
      if (!homes.some((home) => home.namespace === namespace))
        index.set(name, [...homes, { namespace, assembly: path.basename(assembly, ".dll") }]);
    }
    await writeFile(path.join(folder, path.basename(file)), JSON.stringify([...index]));
  });
  const index = loaded.get(file) ?? new Map(entriesSchema.parse(JSON.parse(await readFile(file, "utf8"))));
  loaded.set(file, index);
  return index;
}
