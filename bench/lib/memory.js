// Resident memory of a process and of what runs under it.
import { readFileSync } from "node:fs";

function read(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

function treeOf(pid) {
  return [pid, ...read(pid, `task/${pid}/children`).split(" ").filter(Boolean).flatMap(treeOf)];
}

function residentBytes(pids) {
  return pids.reduce((sum, pid) => sum + 1024 * Number(/^VmRSS:\s+(\d+)/m.exec(read(pid, "status"))?.[1] ?? 0), 0);
}

export function residentBytesUnder(pid) {
  return residentBytes(treeOf(pid));
}

/** Samples this process with our .NET hosts, and with the reports' programs too. */
export function watchMemory() {
  const peak = { service: 0, all: 0 };
  const timer = setInterval(() => {
    const [, ...children] = treeOf(process.pid);
    const isHost = (pid) => /^[^\0]*dotnet\0[^\0]*Reprobot\.Host\.dll/.test(read(pid, "cmdline"));
    const service = residentBytes([process.pid, ...children.filter(isHost)]);
    peak.service = Math.max(peak.service, service);
    peak.all = Math.max(peak.all, service + residentBytes(children.filter((pid) => !isHost(pid))));
  }, 250);
  return {
    stop() {
      clearInterval(timer);
      return peak;
    },
  };
}
