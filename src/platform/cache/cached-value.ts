import { readFile, rm, writeFile } from "node:fs/promises";
// A disk cache for values that take seconds to compute and depend only on their inputs.
import path from "node:path";
import type { z } from "zod";
import { contentHash } from "../support/hash.js";
import { ensureFolder, useFolder } from "./atomic-folder.js";
import type { CacheOwner } from "./disk-budget.js";
import { nameFor } from "./disk-budget.js";

export async function cachedValue<T>(
  { toolchain, project }: CacheOwner,
  inputs: unknown,
  schema: z.ZodType<T>,
  work: () => Promise<T>,
): Promise<T> {
  const folder = path.join(toolchain.home, "facts", nameFor(project?.key, contentHash(inputs)));
  const file = path.join(folder, "value.json");
  if (useFolder(folder)) {
    const kept = await readFile(file, "utf8")
      .then((text) => schema.parse(JSON.parse(text)))
      .catch(() => undefined);
    if (kept !== undefined) return kept;
    await rm(folder, { recursive: true, force: true });
  }
  const value = await work();

  await ensureFolder(folder, (partial) => writeFile(path.join(partial, path.basename(file)), JSON.stringify(value)));
  return value;
}
