// Logs and dumps that outlive their job. Each job's files lie in a folder whose name cannot be guessed.
import { randomBytes } from "node:crypto";
import { mkdir, rm, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { MIB } from "../sandbox/spec.js";
import type { Progress } from "../support/progress.js";
import type { Settings } from "../support/settings.js";
import { DAY_MS, evict } from "./evict.js";

export const FILES_ROUTE = "/files";
const MAX_FILES = 12;
/** The size limit for the files of all jobs together. The oldest are deleted first. */
const MAX_BYTES = 4096 * MIB;
const ADDRESS = /^([\da-f]{32})\/(\w[\w.+-]{0,150})$/;

export const keptFileSchema = z.object({
  name: z.string(),
  /** What follows `/files/` in its link. */
  address: z.string(),
  bytes: z.number(),
  /** ISO 8601. */
  expires: z.string(),
  url: z.string().nullable(),
  /** The file's path on this machine. Only the CLI sets it. */
  path: z.string().nullable(),
});
export type KeptFile = z.infer<typeof keptFileSchema>;

type Store = Pick<Settings, "home" | "keepDays">;

export interface Keeper {
  settings: Settings;
  toolchain: { local: boolean };
  progress: Progress;
  /** Stores the files somewhere other than on this machine. */
  keep?(files: (readonly [string, Buffer])[]): Promise<KeptFile[]>;
}

export async function keepFiles(
  files: Iterable<readonly [string, Buffer]>,
  { settings, toolchain, progress, keep }: Keeper,
): Promise<KeptFile[]> {
  const token = randomBytes(16).toString("hex");
  const chosen = [...files].filter(([name]) => ADDRESS.test(`${token}/${name}`)).slice(0, MAX_FILES);
  if (chosen.length === 0) return [];
  if (keep) return keep(chosen);
  await removeExpired(settings, MAX_BYTES - chosen.reduce((sum, [, content]) => sum + content.length, 0));
  const folder = path.join(rootOf(settings), token);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const [name, content] of chosen) await writeFile(path.join(folder, name), content);
  if (toolchain.local) progress(`The files are in ${folder}`);
  const base = settings.publicUrl && `${settings.publicUrl.replace(/\/+$/, "")}${FILES_ROUTE}/${token}`;
  return chosen.map(([name, content]) => ({
    name,
    address: `${token}/${name}`,
    bytes: content.length,
    expires: new Date(Date.now() + settings.keepDays * DAY_MS).toISOString(),
    url: base ? `${base}/${name}` : null,
    path: toolchain.local ? path.join(folder, name) : null,
  }));
}

/** The file that `TOKEN/NAME` stands for, while it is kept. */
export async function findKept(store: Store, address: string): Promise<{ file: string; bytes: number } | undefined> {
  if (!ADDRESS.test(address)) return undefined;
  const file = path.join(rootOf(store), address);
  const info = await stat(file).catch(() => undefined);
  return info?.isFile() && Date.now() - info.mtimeMs <= store.keepDays * DAY_MS
    ? { file, bytes: info.size }
    : undefined;
}

export async function removeKept(store: Store, addresses: string[]): Promise<void> {
  for (const token of addresses.flatMap((address) => ADDRESS.exec(address)?.[1] ?? []))
    await rm(path.join(rootOf(store), token), { recursive: true, force: true });
}

export function removeExpired(store: Store, maxBytes = MAX_BYTES): Promise<void> {
  return evict(rootOf(store), { maxBytes, maxAgeMs: store.keepDays * DAY_MS });
}

function rootOf({ home }: Store): string {
  return path.join(home, "files");
}
