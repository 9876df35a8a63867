import { readFile, rm, writeFile } from "node:fs/promises";
// Facts that take seconds to work out and that their inputs alone decide, kept on disk.
import path from "node:path";
import type { z } from "zod";
import { contentHash } from "../support/hash.js";
import { ensureFolder } from "./atomic-folder.js";
import { DAY_MS, evict, touch } from "./evict.js";

const KEPT_MS = 30 * DAY_MS;

export async function cachedValue<T>(
  home: string,
  inputs: unknown,
  schema: z.ZodType<T>,
  work: () => Promise<T>,
): Promise<T> {
  const folder = path.join(home, "facts", contentHash(inputs));
  const file = path.join(folder, "value.json");
  if (await touch(folder)) {
    const kept = await readFile(file, "utf8")
      .then((text) => schema.parse(JSON.parse(text)))
      .catch(() => undefined);
    if (kept !== undefined) return kept;
    await rm(folder, { recursive: true, force: true });
  }
  const value = await work();
  await evict(path.dirname(folder), { maxAgeMs: KEPT_MS });
  await ensureFolder(folder, (partial) => writeFile(path.join(partial, path.basename(file)), JSON.stringify(value)));
  return value;
}
