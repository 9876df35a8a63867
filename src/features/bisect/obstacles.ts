// What stands in the way of a bisect on this machine, as far as that is known before the first build.
import { existsSync, readFileSync, statfsSync } from "node:fs";
import { totalmem } from "node:os";
import path from "node:path";
import * as z from "zod";
import { roomForRuntime } from "../../engine/build/runtime-repository.js";
import type { Repository } from "../../platform/git/repository.js";
import type { Settings } from "../../platform/support/settings.js";
import { listed, quote, unique } from "../../platform/support/text.js";
import type { BisectPlan } from "./plan.js";

const GB = 1024 ** 3;

/** The bytes that the builds need. A library's build output is capped, however large its repository is. */
export async function roomToBuild({ repository, ends, preset, options }: BisectPlan): Promise<number> {
  if (options.diskGb) return Math.ceil(options.diskGb * GB);
  if (preset === "library") return GB;
  return Math.max(GB, await roomForRuntime(repository, ends.spans[0].newer));
}

export function lackOfRoom(bytes: number, home: string): string[] {
  const { bavail, bsize } = statfsSync(existsSync(home) ? home : path.parse(home).root);
  const swap = 1024 * Number(/^SwapTotal:\s+(\d+)/m.exec(readFileSync("/proc/meminfo", "utf8"))?.[1] ?? 0);
  const [needed, disk, memory] = [bytes, bavail * bsize, totalmem() + swap].map(
    (size) => `${(size / GB).toFixed(1)} GB`,
  );
  if (bavail * bsize < bytes) return [`The builds need ${needed} of disk, and ${disk} is free.`];
  if (totalmem() + swap >= bytes) return [];
  return [
    `A build needs ${needed}. The sandbox keeps its files in memory and swap, and this machine has only ${memory}.`,
  ];
}

const globalJsonSchema = z.object({ tools: z.object({ dotnet: z.string() }) });

/** The runtime's scripts insist on the SDK that `global.json` names, and the sandbox has no network to get it from. */
export async function lackOfSdk(repository: Repository, ends: string[], { runtimeBuild }: Settings): Promise<string[]> {
  const files = await Promise.all(ends.map((commit) => repository.readFile(commit, "global.json")));
  const pinned = unique(files.flatMap((text) => globalJsonSchema.safeParse(jsonOf(text)).data?.tools.dotnet ?? []));
  const { sdk, packages } = runtimeBuild;
  const missing = pinned.filter((version) => !sdk || !existsSync(path.join(sdk, "sdk", path.basename(version))));
  const names = listed(missing.map((version) => quote(version)));
  return [
    ...(missing.length > 0
      ? [`These commits need the SDK ${names}, which \`REPROBOT_RUNTIME_SDK\` does not provide.`]
      : []),
    ...(missing.length === 0 && sdk && !existsSync(path.join(sdk, "sdk"))
      ? ["`REPROBOT_RUNTIME_SDK` names no SDK."]
      : []),
    ...(packages && !existsSync(packages) ? ["`REPROBOT_RUNTIME_PACKAGES` names no folder."] : []),
  ];
}

function jsonOf(text = ""): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    return undefined;
  }
}
