// Measures a sandbox from outside, through its own /proc. This needs no cgroup.
import { readdirSync, readFileSync, statfsSync } from "node:fs";
import { hasCode } from "../support/errors.js";
import { type Breach, type Limits, WRITABLE_FOLDERS } from "./spec.js";

export interface Usage {
  memoryBytes: number;
  /** Pages of mapped files, which count towards no limit. */
  mappedBytes: number;
  tasks: number;
  diskFull: boolean;
  /** Processor time in hundredths of a second, with that of the children that have ended. */
  cpuTicks: number;
}

// An empty file takes no blocks but does take kernel memory.
const MAX_FILES = 100_000;

export function measure(initPid: number): Usage {
  const root = `/proc/${initPid}/root`;
  const usage = {
    memoryBytes: 0,
    mappedBytes: 0,
    tasks: 0,
    cpuTicks: 0,
    diskFull: WRITABLE_FOLDERS.some((folder) => isFull(root + folder)),
  };
  for (const pid of readdirSync(`${root}/proc`)) {
    if (!/^\d+$/.test(pid)) continue;
    const status = unlessGone(() => readStatus(`${root}/proc/${pid}`));
    const stat = unlessGone(() => readFileSync(`${root}/proc/${pid}/stat`, "utf8"));
    // User and system time, first the process's own and then its children's.
    for (const ticks of stat.slice(stat.lastIndexOf(")")).split(" ").slice(12, 16)) usage.cpuTicks += Number(ticks);
    usage.mappedBytes += 1024 * field(status, "RssFile");
    usage.tasks += field(status, "Threads");
    usage.memoryBytes += 1024 * (field(status, "RssAnon") + field(status, "RssShmem") + field(status, "VmSwap"));
  }
  return usage;
}

export function breachOf(usage: Usage, limits: Limits): Breach | undefined {
  if (usage.tasks > limits.tasks) return "process-limit";
  if (usage.memoryBytes > limits.memoryBytes) return "out-of-memory";
  return usage.diskFull ? "disk-limit" : undefined;
}

function isFull(folder: string): boolean {
  const { bavail, files, ffree } = statfsSync(folder);
  return bavail === 0 || files - ffree > MAX_FILES;
}

function readStatus(folder: string): string {
  const status = readFileSync(`${folder}/status`, "utf8");
  if (status.includes("\nRssAnon:")) return status;
  // Once the first thread has exited, only the others show the memory.
  return readFileSync(`${folder}/task/${readdirSync(`${folder}/task`).at(-1)}/status`, "utf8");
}

function unlessGone(read: () => string): string {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, "ENOENT", "ESRCH")) return "";
    throw error;
  }
}

function field(status: string, name: string): number {
  return Number(new RegExp(`^${name}:\\s+(\\d+)`, "m").exec(status)?.[1] ?? 0);
}

/** For each thread alive, by its id: how long it has run, and how long it has waited for a core. */
export type ThreadTimes = Map<string, { cpuMs: number; queuedMs: number }>;

export function threadTimes(initPid: number): ThreadTimes {
  const proc = `/proc/${initPid}/root/proc`;
  const list = (folder: string): string[] =>
    unlessGone(() => readdirSync(folder).join(" "))
      .split(" ")
      .filter((name) => /^\d+$/.test(name));
  const times: ThreadTimes = new Map();
  for (const pid of list(proc)) {
    for (const id of list(`${proc}/${pid}/task`)) {
      const [cpu = 0, queued = 0] = unlessGone(() => readFileSync(`${proc}/${pid}/task/${id}/schedstat`, "utf8"))
        .split(" ")
        .map(Number);
      times.set(id, { cpuMs: cpu / 1e6, queuedMs: queued / 1e6 });
    }
  }
  return times;
}
